"""What a worker does, on this machine or another: turn files into melodies ready to store."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Self

from indexer import sound
from indexer.files import digest_of
from indexer.ingest.walk import File
from indexer.scores import is_score, read_score
from indexer.store import PackedKeys, PackedMelody, SourceRow
from indexer.vocal import DEFAULT_METHOD
from schemas.errors import HanautaError, InputError, NoTuneError, os_cause
from schemas.report import Outcome, Status
from schemas.song import Piece

HUM = "hum"
"""The stored method of a solo voice, which the pitch tracker of queries follows."""


class Job(NamedTuple):
    file: File
    method: str | None = None
    """How to extract the melody, should the file be a recording; None leaves the choice open."""
    replaces: SourceRow | None = None
    attach_to: str | None = None


class PackedPiece(NamedTuple):
    title: str
    artist: str | None
    duration_s: float
    audio: str | None
    melodies: tuple[tuple[PackedMelody, PackedKeys], ...]

    @classmethod
    def of(cls, piece: Piece, name: str) -> Self:
        lines = [melody for melody in piece.melodies if melody.voiced.any()]
        if not lines:
            raise NoTuneError(name, "no melody, only silence or noise")
        return cls(
            storable(piece.title),
            piece.artist and storable(piece.artist),
            max(melody.duration_s for melody in lines),
            piece.audio,
            tuple((PackedMelody.of(melody), PackedKeys.of(melody)) for melody in lines),
        )


class Content(NamedTuple):
    """All that a file gave."""

    digest: str
    method: str | None
    pieces: tuple[PackedPiece, ...]


def run_jobs(jobs: Sequence[Job]) -> list[Content | Outcome]:
    """For each job its content, or else the outcome that says why there is none."""
    return [_run(job) for job in jobs]


def storable(text: str) -> str:
    """Text that UTF-8 can hold, as a title taken from a file's name need not be."""
    return "".join("\ufffd" if "\ud800" <= letter <= "\udfff" else letter for letter in text)


def _run(job: Job) -> Content | Outcome:
    try:
        return _extract(job)
    except HanautaError as error:
        reason = error.cause
    except OSError as error:
        reason = os_cause(error)
    except MemoryError:
        reason = "out of memory"
    except Exception as error:  # Whatever one file sets off, the rest go on.
        reason = f"could not be read ({type(error).__name__}: {error})"
    return Outcome(job.file.path, Status.FAILED, reason)


def _extract(job: Job) -> Content:
    path = Path(job.file.path)
    before = path.stat()
    if job.file.has_score_suffix or is_score(path):
        method, pieces = None, read_score(path)
    elif job.file.suffix == sound.F0_SUFFIX:
        method, pieces = None, [sound.read_f0(path)]
    else:
        method, pieces = _read_sound(job)
    packed = tuple(PackedPiece.of(piece, job.file.path) for piece in pieces)
    # The digest comes last, so that a file past a limit is refused without being read through.
    digest, after = digest_of(path), path.stat()
    if (before.st_size, before.st_mtime_ns) != (after.st_size, after.st_mtime_ns):
        raise InputError(path, "the file changed while it was read; add it again")
    return Content(digest, method, packed)


def _read_sound(job: Job) -> tuple[str, list[Piece]]:
    # Imported here, since a library of scores needs neither a decoder nor a model.
    from indexer.ingest.hums import read_hum
    from indexer.vocal import read_recording

    if job.attach_to and job.method in (None, HUM) and (hum := read_hum(job.file.path)):
        return HUM, [hum]
    method = DEFAULT_METHOD if job.method in (None, HUM) else str(job.method)
    return method, [read_recording(job.file.path, method=method)]
