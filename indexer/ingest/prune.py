"""Mark as missing the songs whose files have left, but never those of an absent drive."""

import os
from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path

from indexer.files import stamp_of
from indexer.ingest.plan import Planner
from indexer.ingest.session import ImportSession
from indexer.ingest.walk import Found
from indexer.store import SourceRow
from schemas.errors import InputError
from schemas.report import Outcome, Status

MANY_FILES = 10
"""That fewer than this vanish together is everyday tidying, as long as other music stays."""

KEPT = "its hums, name and versions are kept, and apply again if its music comes back"


def prune_missing(found: Found, session: ImportSession) -> list[Outcome]:
    """An outcome for each song that goes or is spared, and a failure for each folder refused."""
    own = list(filter(session.ids_of, session.files()))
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
    return outcomes + _mark_missing([gone[id_] for id_ in gone if id_ not in spared], session)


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


def drop_excluded(found: Found, session: ImportSession) -> list[Outcome]:
    """The songs whose files a pattern now leaves out."""
    if not found.excluded:
        return []
    folders, read = tuple(path + os.sep for path in found.excluded), {f.path for f in found.files}
    out = (s for s in session.files() if (s.path + os.sep).startswith(folders))
    return _mark_missing([source for source in out if source.path not in read], session)


def drop_displaced(
    planner: Planner, elsewhere: Collection[str], session: ImportSession
) -> list[Outcome]:
    """The songs whose files were moved over by others, or now belong to other shards."""
    given_up = [s for s in session.files() if s.path in elsewhere and not planner.is_found(s)]
    session.let_go([s for source in given_up for s in session.songs_of(source) if not s.state])
    return _mark_missing(planner.displaced(), session)


def _mark_missing(sources: Sequence[SourceRow], session: ImportSession) -> list[Outcome]:
    listed = [(source.path, id_) for source in sources for id_ in session.ids_of(source)]
    annotated = session.catalog.annotated() if listed else set()
    session.mark_missing([session.songs[id_] for _, id_ in listed])
    session.commit()
    return [
        Outcome(path, Status.REMOVED, KEPT if id_ in annotated else None, (id_,))
        for path, id_ in listed
    ]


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
