"""The way of a file into a library: walk, plan, extract, commit, name."""

import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from indexer.compute import Progress
from indexer.ingest.batches import run_batches
from indexer.ingest.claims import unclaimed, with_claimants
from indexer.ingest.commit import ImportSession
from indexer.ingest.metadata_csv import MetadataFile
from indexer.ingest.name import apply_metadata
from indexer.ingest.plan import Chooser, Plan, plan_add, plan_attach, plan_reextract
from indexer.ingest.prune import prune_missing
from indexer.ingest.sidecars import read_sidecars
from indexer.ingest.walk import File, Found
from indexer.store import Catalog, opened, publish
from schemas.report import Outcome

PUBLISH_EVERY_S = 900.0
"""An import of days becomes searchable as it goes, for a small share of its time."""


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

    to: str | None = None
    method: str | None = None
    metadata: MetadataFile | None = None
    prune: bool = False
    choose: Chooser | None = None


def add(run: Run, files: Sequence[File], found: Found, options: AddOptions) -> list[Outcome]:
    """Take in the `files` that fall to this library, of all that were `found`.

    The outcomes end with one for each row of the metadata file.
    """
    with run.open("add", create=bool(found.files) and options.to is None) as catalog:
        return _add(
            run, files, found, options, ImportSession(catalog, found.folders, dry_run=run.dry_run)
        )


def _add(
    run: Run, files: Sequence[File], found: Found, options: AddOptions, session: ImportSession
) -> list[Outcome]:
    """A function of its own, so that its memory is free again before the index is built."""
    if options.to is None:
        plan = plan_add(files, session.sources, options.method).narrowed(options.choose)
        plan = with_claimants(plan, session)
    else:
        plan = plan_attach(files, session.sources, session.known(options.to), options.method)
    outcomes = session.keep(plan)
    if options.prune:
        outcomes += prune_missing(found, session)
    outcomes += _extract_and_commit(run, plan, session)
    read_sidecars(files, session)
    if options.metadata is not None:
        unread = [job.file.path for job in plan.jobs] if run.dry_run else []
        outcomes += apply_metadata(
            options.metadata, session.catalog, dry_run=run.dry_run, coming=unread
        )
    return outcomes


def rebuild(run: Run, *, reextract: bool) -> list[Outcome]:
    """Have all that is derived made anew. To reextract is to add the stored sources once more."""
    outcomes: list[Outcome] = []
    with run.open("rebuild") as catalog:
        if not run.dry_run:
            with catalog.transaction():
                catalog.forget_derived()
        if reextract:
            session = ImportSession(catalog, dry_run=run.dry_run)
            with session.all_due():
                plan = plan_reextract(session.sources, session.folders)
                outcomes += [*plan.passed, *_extract_and_commit(run, plan, session)]
                read_sidecars((job.file for job in plan.jobs), session)
    return outcomes


def _extract_and_commit(run: Run, plan: Plan, session: ImportSession) -> Iterator[Outcome]:
    done, published = 0, time.monotonic()
    if plan.jobs and not run.dry_run:
        run.progress("reading", done, len(plan.jobs))
    for wave in plan.waves():
        jobs, claimed = unclaimed(wave, session)
        done += len(claimed)
        yield from claimed
        if run.dry_run:
            yield from map(session.foresee, jobs)
            continue
        with closing(run_batches(jobs, run.scheduler)) as batches:
            for results in batches:
                yield from session.store(results)
                done += len(results)
                run.progress("reading", done, len(plan.jobs))
                if time.monotonic() - published > PUBLISH_EVERY_S:
                    publish(run.library, session.catalog, run.progress)
                    published = time.monotonic()
