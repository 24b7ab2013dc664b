"""What a name says of a file or folder: music, music that cannot be read, or clutter."""

import os
import re

from indexer import sound
from indexer.files import ARCHIVE_SUFFIX
from indexer.scores import SCORE_SUFFIXES
from schemas.errors import PROTECTED


def _suffixes(*lines: str) -> frozenset[str]:
    return frozenset(f".{extension}" for line in lines for extension in line.split())


RECORDING_SUFFIXES = sound.RECORDING_SUFFIXES | {sound.F0_SUFFIX}
MUSIC_SUFFIXES = RECORDING_SUFFIXES | SCORE_SUFFIXES
CUE_SUFFIX = ".cue"
LYRICS_SUFFIXES = ".lrc", ".txt"
PICTURE_SUFFIXES = _suffixes("jpg jpeg png gif webp")
WATCHED_SUFFIXES = (
    MUSIC_SUFFIXES | PICTURE_SUFFIXES | {ARCHIVE_SUFFIX, CUE_SUFFIX, *LYRICS_SUFFIXES}
)
"""A change to any other file changes nothing in a library."""

EXPORT = "export it as MusicXML or MIDI"
UNREAD_MUSIC = {
    f"a MuseScore file; {EXPORT}": _suffixes("mscz mscx"),
    f"a Sibelius, Finale or Dorico file; {EXPORT}": _suffixes("sib mus musx dorico"),
    f"a Capella, Encore or NoteWorthy file; {EXPORT}": _suffixes("cap capx enc nwc nwctxt"),
    f"a LilyPond or MEI file; {EXPORT}": _suffixes("ly mei"),
    f"a guitar tablature; {EXPORT}": _suffixes("gp gp3 gp4 gp5 gpx gtp ptb tg tef"),
    "a sequencer's project; export it as MIDI or WAV": _suffixes(
        "als flp cpr rpp wrk cwp sgu mgu aup aup3 ust ustx vsq vsqx svp"
    ),
    "a tracker module or chip tune; convert it to WAV or FLAC": _suffixes(
        "mod xm s3m it mptm sid nsf spc vgm vgz"
    ),
    PROTECTED: _suffixes("m4p aa aax oma"),
    "a recording in a rare format; convert it to FLAC or MP3": _suffixes("ofr la pac vqf kfn"),
    "an archive or disc image that may hold music; unpack it, and add the folder": _suffixes(
        "rar 7z tar tgz gz bz2 xz lzh iso nrg"
    ),
}
"""What to tell the user of each kind, and its suffixes."""

HIDDEN = re.compile(r"\.(?![. ]|\d+:? )")
"""One leading dot hides a name, unless it is punctuation: `...And Then`, `.38 Special`."""

SYSTEM_FOLDER = re.compile(
    r"\$recycle\.bin|recycler|recycled|system volume information|found\.\d{3}"  # Windows
    r"|#recycle|#snapshot|@eadir|@tmp|@sharebin|@sharesnap|@syno\w+"  # Synology
    r"|@recycle|@recently-snapshot|@__thumb|@transcode|network recycle bin( \d+)?"  # QNAP
    r"|__macosx|network trash folder|temporary items|lost\+found|~snapshot",
    re.IGNORECASE,
)

IN_CONFLICT = "[ck]onfli[ck]?t|конфликт|競合|冲突|衝突|충돌"
CONFLICT_MARK = re.compile(
    r"\.sync-conflict-\d{8}-\d{6}(-\w+)?"  # Syncthing
    rf"| ?\((?=[^()]*\d{{4}}-\d\d-\d\d)[^()]*({IN_CONFLICT})[^()]*(\(\d+\))?\)"  # Dropbox
    r"| ?\([^()]*conflicted( copy)?( \d+)?\)"  # pCloud
    r"|_conflict-\d{8}-\d{6}"  # ownCloud
    r"|_[^_]+_[a-z]{3}-\d\d-\d{6}-\d{4}_\w*conflict(_\d+)?",  # Synology Drive
    re.IGNORECASE,
)
"""What a sync tool adds to the name of the copy that it leaves after a conflict."""


def suffix_of(path: str) -> str:
    """As `Path.suffix` in lower case, and several times faster."""
    return os.path.splitext(path)[1].lower()  # noqa: PTH122


def why_ignored(name: str) -> str | None:
    """The reason not to look at a file or into a folder of this name, if there is one."""
    if HIDDEN.match(name):
        return "hidden"
    return (
        "a system's folder of deleted files or previews" if SYSTEM_FOLDER.fullmatch(name) else None
    )


def is_ignored(name: str) -> bool:
    return why_ignored(name) is not None


def why_unread(path: str) -> str | None:
    """The kind of music that a file is and what to do about it, if it is one with no reader."""
    suffix = suffix_of(path)
    reasons = (reason for reason, suffixes in UNREAD_MUSIC.items() if suffix in suffixes)
    return None if suffix in MUSIC_SUFFIXES else next(reasons, None)
