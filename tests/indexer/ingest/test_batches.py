import time
from pathlib import Path

from indexer.compute import extend_timeout
from indexer.ingest import batches, extract
from tests.indexer.music import statuses, titles, write_tunes


def run_jobs_or_stall(batch):
    """Stands in for `run_jobs`. A file named endless uses up its batch's time, and hangs."""
    if any(Path(job.file.path).stem == "endless" for job in batch):
        extend_timeout(-batches.TIMEOUT_S)
        time.sleep(600)
    return extract.run_jobs(batch)


def test_a_file_that_hangs_its_worker_fails_alone(empty, folder, monkeypatch):
    monkeypatch.setattr(batches, "run_jobs", run_jobs_or_stall)
    monkeypatch.setattr(batches, "BATCH_FILES", 3)
    write_tunes(folder, "endless", "oak")
    report = empty.add(folder)
    assert statuses(report)["endless.mid"] == "failed"
    assert "too long" in report.failed[0].reason
    assert titles(empty) == ["ash", "birch", "cedar", "oak"]
