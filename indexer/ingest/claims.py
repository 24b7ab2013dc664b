"""Keep the files that serve a song, as a karaoke file's video does, from becoming songs."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from indexer.files import decode_text, name_key, read_bytes
from indexer.ingest.extract import Job
from indexer.ingest.kinds import RECORDING_SUFFIXES
from indexer.ingest.plan import Plan
from indexer.ingest.session import ImportSession
from schemas.errors import InputError
from schemas.limits import MAX_SCORE_BYTES
from schemas.report import Outcome, Status

KARAOKE_SUFFIX = ".txt"
CLAIMED = "it belongs to a song that was added from another file"


def unclaimed(jobs: Sequence[Job], session: ImportSession) -> tuple[list[Job], list[Outcome]]:
    """Set apart the new files, merely found in a folder, that serve some song already."""
    claims = dict(_claims(session)) if jobs else {}
    free, taken = [], []
    for job in jobs:
        if job.file.path in claims and not (job.file.named or job.replaces or job.attach_to):
            taken.append(Outcome(job.file.path, Status.SKIPPED, CLAIMED, claims[job.file.path]))
        else:
            free.append(job)
    return free, taken


def with_claimants(plan: Plan, session: ImportSession) -> Plan:
    """Also read again each karaoke file that names a new recording: it was there first."""
    in_place = ((source, file) for source, file in plan.kept if source.path == file.path)
    karaoke = [(source, file) for source, file in in_place if file.suffix == KARAOKE_SUFFIX]
    arrivals = defaultdict(list)
    for job in unclaimed(plan.jobs, session)[0] if karaoke else ():
        if job.file.suffix in RECORDING_SUFFIXES and not job.replaces:
            arrivals[Path(job.file.path).parent].append(Path(job.file.path).name)
    again = [
        Job(file, replaces=source)
        for source, file in karaoke
        if _mentions(file.path, arrivals[Path(file.path).parent])
    ]
    return replace(plan, jobs=plan.jobs + again)


def _mentions(path: str, names: Sequence[str]) -> bool:
    if not names:
        return False
    with suppress(InputError):
        text = name_key(decode_text(read_bytes(path, max_bytes=MAX_SCORE_BYTES)))
        return any(name_key(name) in text for name in names)
    return False


def _claims(session: ImportSession) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each attachment, and each file that a score names as its own, with its songs."""
    for source in session.sources.values():
        if session.is_missing(source):
            continue
        if source.attached_to:
            yield source.path, session.ids_of(source)
        for companion in json.loads(source.companions) if source.companions else ():
            yield str(Path(source.path).parent / companion), session.ids_of(source)
        for song in session.songs_of(source):
            if song.audio and song.audio != source.path:
                yield song.audio, (song.id,)
