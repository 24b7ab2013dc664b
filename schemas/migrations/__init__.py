"""The SQL of a library's database: script `N` takes it from format `N - 1` to format `N`."""

from pathlib import Path

SCRIPTS = sorted(Path(__file__).parent.glob("[0-9]*.sql"))
FORMAT_VERSION = len(SCRIPTS)
