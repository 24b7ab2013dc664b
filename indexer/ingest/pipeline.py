"""The way of a file into a library: walk, plan, scan, extract, commit, prune, name."""

import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from indexer.compute import Progress
from indexer.ingest import commit
from indexer.ingest.batches import BATCH_FILES, Results, run_batches
from indexer.ingest.claims import unclaimed, with_claimants
from indexer.ingest.extract import Content, Job
from indexer.ingest.lengths import playing_s
from indexer.ingest.metadata_csv import MetadataFile
from indexer.ingest.name import apply_metadata
from indexer.ingest.plan import Chooser, Plan, Planner, plan_reextract
from indexer.ingest.prune import drop_displaced, drop_excluded, prune_missing
from indexer.ingest.session import ImportSession
from indexer.ingest.sidecars import read_sidecars
from indexer.ingest.walk import File, Found
from indexer.store import Catalog, SourceRow, library_is_wanted, opened, publish
from schemas.report import Outcome

PUBLISH_EVERY_S = 900.0
"""An import of days becomes searchable as it goes, for a small share of its time."""
SCANS_PER_ROUND = 4 * BATCH_FILES
"""Their covers are held in memory until they are stored."""


@dataclass(frozen=True)
class Run:
    """Where and how one command does its work."""

    library: Path
    progress: Progress
    scheduler: str | None = None
    dry_run: bool = False

    def open(self, job: str, *, create: bool = False) -> AbstractContextManager[Catalog]:
        return opened(self.library, job, self.progress, write=not self.dry_run, create=create)


class AddOptions(NamedTuple):
    """What `Library.add` was asked to do with the files."""

    method: str | None = None
    metadata: MetadataFile | None = None
    prune: bool = False
    choose: Chooser | None = None


def add(run: Run, files: Sequence[File], found: Found, options: AddOptions) -> list[Outcome]:
    """Take in the `files` that fall to this library, of all that were `found`.

    The outcomes end with one for each row of the metadata file.
    """
    with run.open("add", create=bool(found.files)) as catalog:
        return list(_add(run, files, found, options, catalog))


def _add(
    run: Run, files: Sequence[File], found: Found, options: AddOptions, catalog: Catalog
) -> Iterator[Outcome]:
    """A function of its own, so that its memory is free again before the index is built."""
    session = ImportSession(catalog, found.folders, dry_run=run.dry_run)
    yield from drop_excluded(found, session)
    sources = session.files()
    missing = {source.id for source in sources if session.is_missing(source)}
    planner = Planner(sources, missing, options.method, session.give_way)
    elsewhere = {file.path for file in found.files} - {file.path for file in files}
    plan = with_claimants(planner.plan(files, elsewhere).narrowed(options.choose), session)
    yield from commit.keep(plan, session)
    if not run.dry_run:
        yield from _retag(run, plan, planner, session)
    yield from drop_displaced(planner, elsewhere, session)
    yield from _extract_and_commit(run, plan, session)
    if options.prune:
        yield from prune_missing(found, session)
    session.assign_successors()
    read_sidecars(files, session)
    if options.metadata is not None:
        unread = [job.file.path for job in plan.jobs] if run.dry_run else []
        yield from apply_metadata(options.metadata, session, coming=unread)


def rebuild(run: Run, *, reextract: bool) -> list[Outcome]:
    """Have all that is derived made anew. To reextract is to add the stored sources once more."""
    with run.open("rebuild") as catalog:
        if not run.dry_run:
            with catalog.transaction():
                catalog.forget_derived()
        if not reextract:
            return []
        session = ImportSession(catalog, dry_run=run.dry_run)
        with session.all_due():
            return _reextract(run, session.sources.values(), session)


def reextract(run: Run, paths: Collection[str]) -> tuple[list[Outcome], bool]:
    """Read these files again, unless this release has read them. Also says whether it got through.

    This is work for idle times, so it stops for another writer.
    """
    with run.open("reextract") as catalog:
        session = ImportSession(catalog)
        sources = (source for source in session.files() if source.path in paths)
        wanted = partial(library_is_wanted, run.library)
        return _reextract(run, sources, session, stop=wanted), not wanted()


def scan(
    run: Run, jobs: Sequence[Job], pause: Callable[[], None]
) -> Iterator[tuple[Sequence[Job], dict[str, Content]]]:
    """Some of the jobs at a time, with their digests and tags by path, less those that failed."""
    for start in range(0, len(jobs), SCANS_PER_ROUND):
        run.progress("reading tags", start, len(jobs))
        some = jobs[start : start + SCANS_PER_ROUND]
        scans: dict[str, Content] = {}
        with closing(run_batches(some, run.scheduler)) as batches:
            for results in batches:
                scans |= {job.file.path: new for job, new in results if isinstance(new, Content)}
                pause()
        yield some, scans


def _retag(run: Run, plan: Plan, planner: Planner, session: ImportSession) -> Iterator[Outcome]:
    """Store the tags of the recordings whose sound is known, and take them out of the plan."""
    done = set()
    for jobs, scans in scan(
        run, planner.to_scan(unclaimed(plan.jobs, session)[0]), session.give_way
    ):
        planner.pair_by_sound(scans)
        results: Results = []
        for job in (job for job in jobs if job.file.path in scans):
            content = scans[job.file.path]
            source = planner.origin_of(job, content)
            if source and (whole := commit.with_stored_melodies(content, source, session)):
                results.append((job._replace(replaces=source), whole))
                done.add(job.file.path)
        yield from commit.store(results, session)
    plan.jobs = [planner.revised(job) for job in plan.jobs if job.file.path not in done]


def _reextract(
    run: Run,
    sources: Iterable[SourceRow],
    session: ImportSession,
    stop: Callable[[], bool] = lambda: False,
) -> list[Outcome]:
    plan = plan_reextract(list(filter(session.ids_of, sources)), session.folders)
    outcomes = [*plan.passed, *_extract_and_commit(run, plan, session, stop)]
    read_sidecars([job.file for job in plan.jobs], session)
    return outcomes


def _extract_and_commit(
    run: Run, plan: Plan, session: ImportSession, stop: Callable[[], bool] = lambda: False
) -> Iterator[Outcome]:
    """Progress counts all files as `reading`, and the seconds of recordings as `extracting`."""
    done, published = 0, time.monotonic()
    if plan.jobs and not run.dry_run:
        run.progress("reading", done, len(plan.jobs))
    for wave in plan.waves():
        jobs, claimed = unclaimed(wave, session)
        done += len(claimed)
        yield from claimed
        if run.dry_run:
            yield from (commit.foresee(job, session) for job in jobs)
            continue
        lengths_s = _lengths_s(jobs, session)
        done_s, total_s = 0, sum(lengths_s.values())
        if total_s:
            run.progress("extracting", done_s, total_s)
        with closing(run_batches(jobs, run.scheduler)) as batches:
            for results in takewhile(lambda _: not stop(), batches):
                session.give_way()
                if not results:
                    continue
                yield from commit.store(results, session)
                done += len(results)
                run.progress("reading", done, len(plan.jobs))
                if total_s:
                    done_s += sum(lengths_s[job.file.path] for job, _ in results)
                    run.progress("extracting", done_s, total_s)
                if time.monotonic() - published > PUBLISH_EVERY_S:
                    publish(run.library, session.catalog, run.progress)
                    published = time.monotonic()


def _lengths_s(jobs: Sequence[Job], session: ImportSession) -> dict[str, int]:
    """Of the recordings, by path."""
    lengths_s = {}
    for file in (job.file for job in jobs if not job.file.has_score_suffix):
        session.give_way()
        lengths_s[file.path] = max(round(playing_s(file.path, file.size or 0)), 1)
    return lengths_s
