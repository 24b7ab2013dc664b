"""Extract: what a worker does, on this machine or another. Files become melodies ready to store."""

import hashlib
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

from indexer import sound
from indexer.files import Upload, digest_of, stamp_of, title_of_file
from indexer.ingest.cue import cut, parse_cue
from indexer.ingest.kinds import why_unread
from indexer.ingest.layout import Names, storable
from indexer.ingest.walk import File
from indexer.scores import is_score, read_score
from indexer.store import PackedMelody, SourceRow, pack_lyrics
from indexer.vocal import DEFAULT_METHOD
from schemas.errors import HanautaError, InputError, NoTuneError, os_cause
from schemas.report import Outcome, Status
from schemas.song import Piece

HUM = "hum"
"""The stored method of a solo voice, which the pitch tracker of queries follows."""

MAX_NUMBER = 9999
"""Of a track or a year."""


class Job(NamedTuple):
    file: File
    method: str | None = None
    """How to extract the melody, should the file be a recording; None leaves the choice open."""
    replaces: SourceRow | None = None
    attach_to: str | None = None
    upload: Upload | None = None
    """A hum in memory, which `file` only gives a name to."""


class PackedPiece(NamedTuple):
    names: Names
    """Those that the file states."""
    duration_s: float
    audio: str | None
    audio_start_s: float | None
    cover: bytes | None
    lyrics: str | None
    melodies: tuple[PackedMelody, ...]

    @classmethod
    def of(cls, piece: Piece, name: str) -> Self:
        lines = [melody for melody in piece.melodies if melody.voiced.any()]
        if not lines:
            raise NoTuneError(name, "no melody, only silence or noise")
        title = storable(piece.title)
        untitled = not piece.titled and title == storable(title_of_file(name))
        names = Names(
            None if untitled else title,
            storable(piece.artist) if piece.artist else None,
            storable(piece.album) if piece.album else None,
            *(n if n and 0 < n <= MAX_NUMBER else None for n in (piece.track, piece.year)),
        )
        return cls(
            names,
            max(melody.duration_s for melody in lines),
            piece.audio,
            piece.audio_start_s,
            piece.cover,
            pack_lyrics(piece.lyrics),
            tuple(map(PackedMelody.of, lines)),
        )


class Content(NamedTuple):
    """All that a file gave."""

    digest: str
    method: str | None
    pieces: tuple[PackedPiece, ...]
    companions: tuple[str, ...] = ()
    flaws: tuple[str, ...] = ()
    """Why some of its pieces are left out: a cause for each, which names it."""


def run_jobs(jobs: Sequence[Job]) -> list[Content | Outcome]:
    """For each job its content, or else the outcome that says why there is none."""
    return [_run(job) for job in jobs]


def _run(job: Job) -> Content | Outcome:
    try:
        return _extract(job) if job.upload is None else _extract_hum(job.upload)
    except HanautaError as error:
        reason = why_unread(job.file.path) or error.cause
    except OSError as error:
        reason = os_cause(error)
    except MemoryError:
        reason = "out of memory"
    except Exception as error:  # Whatever one file sets off, the rest go on.
        reason = f"could not be read ({type(error).__name__}: {error})"
    return Outcome(job.file.path, Status.FAILED, reason)


def _extract(job: Job) -> Content:
    path = job.file.path
    before = stamp_of(path)
    flaws: list[InputError] = []
    if job.file.has_score_suffix or is_score(path):
        method, pieces = None, read_score(path, on_flaw=flaws.append)
    elif job.file.suffix == sound.F0_SUFFIX:
        method, pieces = None, [sound.read_f0(path)]
    else:
        method, pieces = _read_sound(job, flaws.append)
    packed = tuple(PackedPiece.of(piece, path) for piece in pieces)
    # The digest comes last, so that a file past a limit is refused without being read through.
    digest = digest_of(path)
    if stamp_of(path) != before:
        raise InputError(path, "the file changed while it was read; add it again")
    companions = tuple(companion for piece in pieces for companion in piece.companions)
    return Content(digest, method, packed, companions, tuple(flaw.cause for flaw in flaws))


def _extract_hum(upload: Upload) -> Content:
    from indexer.ingest.hums import read_taught

    packed = PackedPiece.of(read_taught(upload), upload.name)
    return Content(hashlib.sha256(upload.data).hexdigest(), HUM, (packed,))


def _read_sound(job: Job, on_flaw: Callable[[InputError], None]) -> tuple[str, list[Piece]]:
    # Imported here, since a library of scores needs neither a decoder nor a model.
    from indexer.ingest.hums import read_hum
    from indexer.vocal import read_recording

    path = job.file.path
    if job.attach_to and job.method in (None, HUM) and (hum := read_hum(path)):
        return HUM, [hum]
    method = DEFAULT_METHOD if job.method in (None, HUM) else str(job.method)
    whole = read_recording(path, method=method)
    inside = parse_cue(sound.read_tags(path).cuesheet or "")
    tracks = job.file.tracks or (next(iter(inside.values())) if len(inside) == 1 else ())
    return method, [whole] if job.attach_to or not tracks else cut(whole, tracks, on_flaw)
