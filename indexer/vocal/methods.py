"""The names of the extraction methods. `hanauta --help` reads them, so nothing slow is imported."""

DEFAULT_METHOD = "fusion"
METHODS = (DEFAULT_METHOD,)
