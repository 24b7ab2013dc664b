"""Plan: compare files with what a library knows, and decide which of them need reading."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from indexer.files import archive_above, digest_of, is_there, stamp_of
from indexer.ingest.extract import HUM, Job
from indexer.ingest.walk import File, Folders
from indexer.store import SourceRow
from indexer.vocal import EXTRACTION, METHODS
from schemas.errors import InputError
from schemas.report import Outcome, Status

Chooser = Callable[[Sequence[str]], Collection[str]]
"""Of the files on disk that need reading, those that are to be read in this run."""


@dataclass
class Plan:
    jobs: list[Job] = field(default_factory=list)
    kept: list[tuple[SourceRow, File]] = field(default_factory=list)
    """Sources whose melodies stand, each with its file as it is now: maybe touched, or moved."""
    passed: list[Outcome] = field(default_factory=list)

    def waves(self) -> tuple[list[Job], list[Job]]:
        """Scores go first: one may name a recording as its own, which then needs no reading."""
        scores = [job for job in self.jobs if job.file.has_score_suffix]
        return scores, [job for job in self.jobs if not job.file.has_score_suffix]

    def narrowed(self, choose: Chooser | None) -> "Plan":
        if choose is None:
            return self
        paths = [str(archive_above(Path(job.file.path)) or job.file.path) for job in self.jobs]
        chosen = set(choose(list(dict.fromkeys(paths))))
        jobs = [job for job, path in zip(self.jobs, paths, strict=True) if path in chosen]
        return replace(self, jobs=jobs)


def plan_add(files: Sequence[File], sources: Sequence[SourceRow], method: str | None) -> Plan:
    """Read what is new or changed, cut otherwise, or extracted by another method than asked."""
    known = {source.path: source for source in sources if source.attached_to is None}
    origins = _origins(files, known)
    taken = {source.id for source in origins.values()}
    plan = Plan()
    for file in files:
        if source := origins.get(file.path):
            plan.kept.append((source, file))
            if source.method and (method not in (None, source.method) or source.cuts != file.cuts):
                plan.jobs.append(Job(file, method or _method_of(source), replaces=source))
        elif (source := known.get(file.path)) and source.id not in taken:
            plan.jobs.append(Job(file, method or _method_of(source), replaces=source))
        else:
            plan.jobs.append(Job(file, method))
    return plan


def plan_attach(
    files: Sequence[File], sources: Sequence[SourceRow], song_id: str, method: str | None
) -> Plan:
    """Attachments are known by content alone: a new hum saved over the last one is one more."""
    attached = [source for source in sources if source.attached_to == song_id]
    sizes = {source.size for source in attached}
    by_digest = {source.digest: source for source in attached}
    plan = Plan()
    for file in files:
        source = by_digest.get(_digest(file)) if file.size in sizes else None
        if source is None or (method and source.method not in (None, method)):
            plan.jobs.append(Job(file, method, replaces=source, attach_to=song_id))
        else:
            plan.kept.append((source, file))
    return plan


def plan_reextract(sources: Sequence[SourceRow], folders: Folders) -> Plan:
    """Read again every source that is due. One that is gone keeps the melodies that it gave."""
    plan = Plan()
    for source in sources:
        if source.size is None:
            continue
        if not source.due and source.extraction == EXTRACTION:
            reason = "it was read again before the interruption"
            plan.passed.append(Outcome(source.path, Status.UNCHANGED, reason))
        elif file := _file_of(source, folders):
            plan.jobs.append(Job(file, _method_of(source), source, source.attached_to))
        else:
            reason = "the file is gone, so its stored melodies are kept"
            plan.passed.append(Outcome(source.path, Status.SKIPPED, reason))
    return plan


def _file_of(source: SourceRow, folders: Folders) -> File | None:
    """A hum's name may since have been given to another hum."""
    if not is_there(source.path):
        return None
    file = folders.describe(source.path, stamp_of(source.path), named=True, depth=source.depth or 0)
    return file if source.attached_to is None or _digest(file) == source.digest else None


def _looks_unchanged(source: SourceRow, file: File) -> bool:
    return (source.size, source.modified_ns) == (file.size, file.modified_ns)


def _origins(files: Sequence[File], known: dict[str, SourceRow]) -> dict[str, SourceRow]:
    """For each file whose content is stored already, the source that it is or was."""
    same: dict[str, SourceRow] = {}
    digests: dict[str, str] = {}
    sizes = {source.size for source in known.values()}
    for file in files:
        source = known.get(file.path)
        if source and _looks_unchanged(source, file):
            same[file.path] = source
            continue
        digest = _digest(file) if file.size in sizes else ""
        if source and source.digest == digest:
            same[file.path] = source
        else:
            digests[file.path] = digest
    return same | _moves(digests, known)


def _moves(digests: dict[str, str], known: dict[str, SourceRow]) -> dict[str, SourceRow]:
    """Pair files of new content with the sources of that content that have left their place."""
    wanted = set(digests.values())
    departed = defaultdict(list)
    for path, source in known.items():
        if source.digest in wanted and (path in digests or not is_there(path)):
            departed[source.digest].append(source)
    moves = {path: departed[digest].pop(0) for path, digest in digests.items() if departed[digest]}
    # A file moved over another, which is not found elsewhere, counts as a change to that other.
    while overwritten := (moves.keys() & known.keys()) - {old.path for old in moves.values()}:
        for path in overwritten:
            del moves[path]
    return moves


def _method_of(source: SourceRow) -> str | None:
    """The method that a source was extracted by, unless this release no longer has it."""
    return source.method if source.method in (*METHODS, HUM) else None


def _digest(file: File) -> str:
    try:
        return digest_of(file.path)
    except (OSError, InputError):  # The worker will meet the same error, and report it.
        return ""
