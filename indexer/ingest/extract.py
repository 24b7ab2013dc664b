"""Extract: what a worker does, on this machine or another. Files become melodies ready to store."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from indexer import sound, vocal  # Their decoders and models are loaded on first use.
from indexer.files import Upload, digest_of, stamp_of, title_of_file
from indexer.ingest import hums
from indexer.ingest.cue import cut, tracks_in
from indexer.ingest.kinds import why_unread
from indexer.ingest.layout import Names, storable
from indexer.ingest.walk import File
from indexer.scores import is_score, read_score
from indexer.store import PackedMelody, SourceRow, fingerprint_of, pack_lyrics
from schemas.errors import HanautaError, InputError, NoTuneError, ProtectedError, os_cause
from schemas.melody import FRAME_S, Kind, Melody
from schemas.report import Outcome, Status
from schemas.song import Piece

HUM = "hum"
"""The stored method of a sound that was read as a query is."""

MAX_NUMBER = 9999
"""Of a track or a year."""

GUESS_REACH_FRAMES = round(1 / FRAME_S)
"""Further than this from its notes, the guesses of a second voice are not stored."""


class Job(NamedTuple):
    file: File
    method: str | None = None
    """How to extract the melody, should the file be a recording; None leaves the choice open."""
    replaces: SourceRow | None = None
    attach_to: str | None = None
    upload: Upload | None = None
    """A hum in memory, which `file` only gives a name to."""
    tags_only: bool = False
    """Whether to scan a recording, and leave its pieces without melodies."""


class Details(NamedTuple):
    """What tags say beyond the names, as it is stored."""

    genre: str | None
    album_artist: str | None
    date: str | None
    musicbrainz: str | None


class PackedPiece(NamedTuple):
    names: Names
    """Those that the file states."""
    details: Details
    duration_s: float
    audio: str | None
    audio_start_s: float | None
    cover: bytes | None
    lyrics: str | None
    melodies: tuple[PackedMelody, ...]
    fingerprint: str | None
    tuneless: bool
    stored_as: str | None = None
    """Of a scanned recording: the song whose stored melodies are the piece's."""

    @classmethod
    def of(cls, piece: Piece, name: str, *, needs_tune: bool = True) -> Self:
        lines = [melody for melody in piece.melodies if melody.voiced.any()]
        if tuneless := not lines:
            lines = [_emptied(melody) for melody in piece.melodies[:1]]
        if tuneless and needs_tune:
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
            Details(
                piece.genre and storable(piece.genre),
                piece.album_artist and storable(piece.album_artist),
                piece.date,
                json.dumps(piece.musicbrainz) if piece.musicbrainz else None,
            ),
            max((melody.duration_s for melody in lines), default=0.0),
            piece.audio,
            piece.audio_start_s,
            piece.cover,
            pack_lyrics(piece.lyrics),
            tuple(map(PackedMelody.of, [*lines[:1], *map(_without_idle_guesses, lines[1:])])),
            fingerprint_of(lines[0].notes) if lines and not tuneless else None,
            tuneless and bool(lines),
        )


class Content(NamedTuple):
    """All that a file gave."""

    digest: str
    method: str | None
    pieces: tuple[PackedPiece, ...]
    companions: tuple[str, ...] = ()
    flaws: tuple[str, ...] = ()
    """Why some of its pieces are left out: a cause for each, which names it."""
    sound: str | None = None
    """The digest of a recording's sound."""


def run_jobs(jobs: Sequence[Job]) -> list[Content | Outcome]:
    """For each job its content, or else the outcome that says why there is none."""
    return [_run(job) for job in jobs]


def _run(job: Job) -> Content | Outcome:
    try:
        return _extract(job) if job.upload is None else _extract_hum(job.upload)
    except ProtectedError as error:
        status = Status.FAILED if job.file.named else Status.SKIPPED
        return Outcome(job.file.path, status, error.cause, unread_music=not job.file.named)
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
    heard = None
    if job.file.has_score_suffix or is_score(path):
        if job.tags_only:
            raise InputError(path, "not a recording")
        method, pieces = None, read_score(path, on_flaw=flaws.append)
    elif job.file.suffix == sound.F0_SUFFIX:
        method, pieces = None, [sound.read_f0(path)]
    else:
        sound.check_recording(path)
        method, pieces = _read_sound(job, flaws.append)
        heard = sound.sound_digest(path)
    needs_tune = heard is None or job.attach_to is not None
    packed = tuple(PackedPiece.of(piece, path, needs_tune=needs_tune) for piece in pieces)
    # The digest comes last, so that a file past a limit is refused without being read through.
    digest = digest_of(path)
    if stamp_of(path) != before:
        raise InputError(path, "the file changed while it was read; add it again")
    companions = tuple(companion for piece in pieces for companion in piece.companions)
    return Content(digest, method, packed, companions, tuple(flaw.cause for flaw in flaws), heard)


def _extract_hum(upload: Upload) -> Content:
    packed = PackedPiece.of(hums.read_hum(upload), upload.name)
    return Content(hashlib.sha256(upload.data).hexdigest(), HUM, (packed,))


def _read_sound(job: Job, on_flaw: Callable[[InputError], None]) -> tuple[str, list[Piece]]:
    path = job.file.path
    if job.attach_to and job.method in (None, HUM) and (hum := hums.read_if_hum(path)):
        return HUM, [hum]
    method = vocal.DEFAULT_METHOD if job.method in (None, HUM) else str(job.method)
    whole = sound.tagged_piece(path) if job.tags_only else vocal.read_recording(path, method=method)
    tracks = job.file.tracks or tracks_in(sound.read_tags(path))
    return method, [whole] if job.attach_to or not tracks else cut(whole, tracks, on_flaw)


def _without_idle_guesses(melody: Melody) -> Melody:
    """A second voice mostly rests, and guesses through a rest would be most of its bytes."""
    if melody.kind == Kind.SCORE:
        return melody
    reach = GUESS_REACH_FRAMES
    near = np.convolve(melody.voiced, np.ones(2 * reach + 1))[reach:-reach] > 0
    return replace(melody, candidates=np.where(near[:, None], melody.candidates, np.nan))


def _emptied(melody: Melody) -> Melody:
    """Only its length is kept."""
    pitch = np.full((len(melody.voiced), 1), np.nan, np.float32)
    return Melody(melody.kind, pitch, melody.voiced, melody.notes[:0])
