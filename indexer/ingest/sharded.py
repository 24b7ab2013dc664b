"""Do a job in every shard of a library, and report it as one. A whole library is its one shard."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from indexer.compute import Cluster, Dispatcher, silent
from indexer.ingest import pipeline, removal
from indexer.ingest.partitioning import partition
from indexer.ingest.pipeline import AddOptions, Run
from indexer.ingest.walk import Found, canonical, walk
from indexer.store import check_shards, is_library, make_shards, shard_count, shards_of
from schemas.report import Outcome, Status

Job = Callable[[Run], list[Outcome]]


def add(
    run: Run, paths: Sequence[str], options: AddOptions, *, shards: int | None
) -> list[Outcome]:
    """`shards` is the number that a new library gets, and that any other must have."""
    if shards is not None:
        check_shards(run.library, shards)
    found, is_new = walk(paths), not (shard_count(run.library) or is_library(run.library))
    if is_new and not found.files and options.metadata is None and options.to is None:
        return found.passed  # A mistyped path leaves no empty library behind.
    if is_new and found.files and options.to is None and (shards or 1) > 1 and not run.dry_run:
        make_shards(run.library, shards or 1)
    homes = shards_of([run.library])
    parts = dict(zip(homes, partition(found, len(homes)), strict=True))
    metadata = options.metadata and replace(options.metadata, path=options.metadata.path.absolute())
    reports = _in_each(
        run,
        lambda own: pipeline.add(own, parts[own.library], found, options),
        partial(_add_own, [canonical(path) for path in paths], options._replace(metadata=metadata)),
    )
    return _joined(found, reports, rows=len(options.metadata.entries) if options.metadata else 0)


def rebuild(run: Run, *, reextract: bool) -> list[Outcome]:
    job = partial(pipeline.rebuild, reextract=reextract)
    return [outcome for report in _in_each(run, job, job) for outcome in report]


def remove(run: Run, targets: Sequence[str]) -> list[Outcome]:
    """A target fails only if it names nothing in any shard."""
    job = partial(removal.remove, targets=list(dict.fromkeys(targets)))
    reports = _in_each(run, job, job)
    counts = Counter(outcome for report in reports for outcome in report)
    return [o for o, count in counts.items() if o.status != Status.FAILED or count == len(reports)]


def _in_each(run: Run, here: Job, there: Job) -> list[list[Outcome]]:
    """With a scheduler, a shard is the work of a worker that sees it, else of this process."""
    homes, reports = shards_of([run.library]), {}
    if run.scheduler is not None and len(homes) > 1 and not run.dry_run:
        run.progress("shards", 0, len(homes))
        with closing(Cluster(run.scheduler)) as cluster:
            reports = Dispatcher(cluster).run(partial(_on_worker, there), homes)
    return [reports[h] if h in reports else here(replace(run, library=h)) for h in homes]


def _on_worker(job: Job, shard: Path) -> list[Outcome] | None:
    return job(Run(shard, silent)) if shard_count(shard.parent) else None


def _add_own(paths: Sequence[str], options: AddOptions, run: Run) -> list[Outcome]:
    """A worker walks the folders itself, which is quicker than being sent all that they hold."""
    found, homes = walk(paths), shards_of([run.library.parent])
    return pipeline.add(run, partition(found, len(homes))[homes.index(run.library)], found, options)


def _joined(found: Found, reports: list[list[Outcome]], *, rows: int) -> list[Outcome]:
    """Each report ends with the `rows` of a metadata file, which all but one shard have skipped."""
    outcomes = [outcome for report in reports for outcome in report[: len(report) - rows]]
    by_row = zip(*(report[len(report) - rows :] for report in reports), strict=True)
    named = [min(row, key=lambda outcome: outcome.status is Status.SKIPPED) for row in by_row]
    return found.passed + outcomes + named
