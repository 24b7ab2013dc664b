"""Forget the songs whose files have left the folders given, but never those of an absent drive."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from indexer.files import stamp_of
from indexer.ingest.commit import ImportSession, loss_of
from indexer.ingest.walk import Found
from indexer.store import SourceRow
from schemas.errors import InputError
from schemas.report import Outcome, Status

MANY_FILES = 10
"""That fewer than this vanish together is everyday tidying, as long as other music stays."""

KEPT = "the file is gone, but its song was taught a melody and so stays; `hanauta remove` it"


def prune_missing(found: Found, session: ImportSession) -> list[Outcome]:
    """An outcome for each song that goes or is spared, and a failure for each folder refused."""
    own = [
        source for source in session.sources if source.size is not None and not source.attached_to
    ]
    seen = {file.path for file in found.files}
    outcomes: list[Outcome] = []
    gone: dict[int, SourceRow] = {}
    spared: set[int] = set()
    for root in dict.fromkeys(found.roots):
        known = [source for source in own if _is_under(source.path, root)]
        missing = [source for source in known if source.path not in seen and _is_gone(source.path)]
        if not missing:
            continue
        gone |= {source.id: source for source in missing}
        for folder, why in _absent_folders(root, missing, len(known), seen).items():
            held = {source.id for source in missing if _is_under(source.path, folder)} - spared
            spared |= held
            advice = "mount it, or `hanauta remove` it if they are gone for good"
            reason = f"{why}, so the songs of its {len(held):,} files are not pruned; {advice}"
            outcomes += [Outcome(folder, Status.FAILED, reason)] * bool(held)
    return outcomes + _forget([gone[id_] for id_ in gone if id_ not in spared], session)


def _absent_folders(
    root: str, missing: Sequence[SourceRow], known: int, seen: set[str]
) -> dict[str, str]:
    """The folders that look absent rather than tidied, each with why."""
    volumes = {source.volume for source in missing if source.volume}
    absent = [v for v in sorted(volumes) if not (os.path.ismount(v) or _any_under(seen, v))]
    reasons = dict.fromkeys(absent, "no drive is mounted here now")
    if not _any_under(seen, root):
        return reasons | {root: "the folder holds no music now"}
    if len(missing) == known >= MANY_FILES:
        return reasons | {root: "the folder holds none of its music now"}
    lost = Counter(_nearest_folder(source.path) for source in missing)
    for folder, count in lost.items():
        if count >= MANY_FILES and 2 * count > known and _is_empty(folder):
            reasons.setdefault(str(folder), "the folder is empty now")
    return reasons


def _forget(sources: Sequence[SourceRow], session: ImportSession) -> list[Outcome]:
    """A hum cannot be made again from any file, so a song that has one is left to the user."""
    taught = session.taught()
    outcomes = [
        Outcome(source.path, Status.SKIPPED, KEPT, (song.id,))
        if song.id in taught
        else Outcome(source.path, Status.REMOVED, loss_of(song, taught=False), (song.id,))
        for source in sources
        for song in session.songs_of(source)
    ]
    session.drop([outcome.songs[0] for outcome in outcomes if outcome.status is Status.REMOVED])
    return outcomes


def _is_under(path: str, folder: str) -> bool:
    return path.startswith(folder.rstrip(os.sep) + os.sep)


def _any_under(paths: set[str], folder: str) -> bool:
    return any(_is_under(path, folder) for path in paths)


def _is_gone(path: str) -> bool:
    """A file that cannot be reached, for lack of permission or behind a broken link, is not."""
    try:
        stamp_of(path)
    except (FileNotFoundError, NotADirectoryError):
        return not any(
            up.is_symlink() and not up.exists() for up in (Path(path), *Path(path).parents)
        )
    except (OSError, InputError):
        return False
    return False


def _nearest_folder(path: str) -> Path:
    return next(folder for folder in Path(path).parents if folder.is_dir())


def _is_empty(folder: Path) -> bool:
    return next(folder.glob("[!.]*"), None) is None
