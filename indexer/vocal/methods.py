"""The names of the extraction methods. `hanauta --help` reads them, so nothing slow is imported."""

DEFAULT_METHOD = "fusion"
METHODS = (DEFAULT_METHOD, "tsunoo", "tsunoo-mono", "kosugi", "kosugi-1", "kosugi-5")
