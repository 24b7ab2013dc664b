"""Errors that a user can act on. Each reads as one line that names its subject and its cause."""

import os


class HanautaError(Exception):
    """Something that the user can mend, as opposed to a bug."""

    def __init__(self, subject: str | os.PathLike[str], cause: str) -> None:
        self.subject = os.fspath(subject)
        self.cause = cause
        super().__init__(self.subject, cause)

    def __str__(self) -> str:
        return f"{self.subject}: {self.cause}"


class InputError(HanautaError):
    """A file or an upload cannot be used."""


class LimitError(InputError):
    """An input is past one of the limits in `schemas.limits`."""


class NoTuneError(InputError):
    """An input was read, but holds silence, noise or too little of a tune."""


PROTECTED = "a copy-protected recording; add a copy without the protection"


class ProtectedError(InputError):
    """A recording is encrypted."""

    def __init__(self, subject: str | os.PathLike[str], cause: str = PROTECTED) -> None:
        super().__init__(subject, cause)


class LibraryError(HanautaError):
    """A library is missing, damaged, too new, or held by another writer."""


class LockedError(LibraryError):
    """Another writer holds the library, so the same call may succeed later."""


class DiskFullError(LibraryError):
    """The library's disk takes no more."""


def os_cause(error: OSError) -> str:
    """The system's reason for a failure, as the second half of a message."""
    return (error.strerror or str(error)).lower()


def too_long(subject: str, max_s: float) -> LimitError:
    limit = f"{max_s / 60:g} minutes" if max_s >= 120 else f"{max_s:g} seconds"
    return LimitError(subject, f"longer than the limit of {limit}")


def no_such_song(song_id: str) -> InputError:
    return InputError(song_id, "no song has this id; `hanauta list` shows the ids")
