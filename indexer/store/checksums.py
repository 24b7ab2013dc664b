"""The checksums of a snapshot's files, by which damage is found and named."""

import json
from pathlib import Path

from indexer.files import digest_of, flush

CHECKSUMS = "checksums.json"


def seal_snapshot(folder: Path) -> None:
    """Record the checksums of a finished snapshot, and wait until all of it is on the disk."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    digests = {path.relative_to(folder).as_posix(): digest_of(path) for path in files}
    (folder / CHECKSUMS).write_text(json.dumps(digests, indent=1) + "\n", encoding="utf-8")
    for path in (*folder.rglob("*"), folder):
        flush(path)


def check_snapshot(folder: Path) -> list[Path]:
    """The files of a snapshot that are missing, or not as they were written."""
    try:
        digests = json.loads((folder / CHECKSUMS).read_bytes()).items()
    except (OSError, ValueError, AttributeError):
        return [folder / CHECKSUMS]
    return [folder / name for name, digest in digests if not _intact(folder / name, digest)]


def _intact(path: Path, digest: str) -> bool:
    try:
        return digest_of(path) == digest
    except (OSError, ValueError):
        return False
