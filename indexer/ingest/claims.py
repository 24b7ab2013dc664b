"""Keep the files that serve a song, as a karaoke file's video does, from becoming songs."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from indexer.ingest.commit import Intake
from indexer.ingest.extract import Job
from schemas.report import Outcome, Status

CLAIMED = "it belongs to a song that was added from another file"


def unclaimed(jobs: Sequence[Job], intake: Intake) -> tuple[list[Job], list[Outcome]]:
    """Set apart the new files, merely found in a folder, that serve some song already."""
    claims = dict(_claims(intake)) if jobs else {}
    free, taken = [], []
    for job in jobs:
        if job.file.path in claims and not (job.file.named or job.replaces or job.attach_to):
            taken.append(Outcome(job.file.path, Status.SKIPPED, CLAIMED, claims[job.file.path]))
        else:
            free.append(job)
    return free, taken


def _claims(intake: Intake) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each attachment, and each file that a score names as its own, with its songs."""
    for source in intake.sources:
        if source.attached_to:
            yield source.path, intake.ids_of(source)
        for companion in json.loads(source.companions) if source.companions else ():
            yield str(Path(source.path).parent / companion), intake.ids_of(source)
        yield from ((song.audio, (song.id,)) for song in intake.songs_of(source) if song.audio)
