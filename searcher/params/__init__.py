"""Every number that tunes a search, in one frozen object that is grouped by stage.

Fitted groups take their values from the model files in this folder. A constant that defines the
input of a model or the layout of the index is no parameter, and stands beside its code.

A frame is 32 ms of a contour. An LLR is a natural log-likelihood ratio.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
