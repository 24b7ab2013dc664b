"""The names of the extraction methods. `hanauta --help` reads them, so nothing slow is imported."""

EXTRACTION = 1
"""Goes up when reading a file again would give a better song. Format 1 libraries count as 0."""

DEFAULT_METHOD = "fusion"
METHODS = (DEFAULT_METHOD, "tsunoo", "tsunoo-mono", "kosugi", "kosugi-1", "kosugi-5", "voices")
