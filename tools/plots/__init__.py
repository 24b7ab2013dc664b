"""Pictures, one module to a kind. Only these modules import matplotlib."""
