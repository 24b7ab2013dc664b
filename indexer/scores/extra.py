"""Use music21, which only the `notation` extra installs, and which fails in many ways."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from importlib.util import find_spec

from schemas.errors import HanautaError, InputError


def require_music21(name: str, form: str) -> None:
    if find_spec("music21") is None:
        raise InputError(name, f"{form} needs the notation extra: pip install music21")


@contextmanager
def reading(name: str, form: str) -> Iterator[None]:
    """Keep music21's remarks off the terminal, and turn whatever it raises into one line."""
    try:
        with warnings.catch_warnings(action="ignore"), redirect_stderr(io.StringIO()):
            yield
    except (HanautaError, MemoryError):
        raise
    except Exception as error:
        detail = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(name, f"not {form} that can be read: {detail}") from error
