"""The names of the extraction methods. `hanauta --help` reads them, so nothing slow is imported."""

EXTRACTION = 2
"""Goes up when reading a file again would give a better song. Format 1 libraries count as 0."""

DEFAULT_METHOD = "voices"
METHODS = (DEFAULT_METHOD, "fusion", "tsunoo", "tsunoo-mono", "kosugi", "kosugi-1", "kosugi-5")

FORMER_DEFAULTS = {0: "fusion", 1: "fusion"}
"""The default method of each `EXTRACTION` that was released."""


def was_default(method: str, extraction: int) -> bool:
    """Whether a recording that was extracted so had no method chosen for it."""
    return method == FORMER_DEFAULTS.get(extraction, DEFAULT_METHOD)
