"""Tell the folders that people sort music into from those named after an artist or an album."""

import re
from pathlib import Path

PLACES = (
    "desktop documents downloads download dropbox onedrive icloud drive google home users user "
    "public shared share shares volume volumes mnt media data disk usb nas sdcard storage tmp temp "
    "backup backups archive archives inbox incoming import imports imported export exports output "
    "input folder folders file files library libraries collection collections itunes amazon "
    "bandcamp youtube torrents soulseek corpus dataset test tests sample samples examples "
    "schreibtisch dokumente ordner neuer bureau téléchargements dossier nouveau escritorio "
    "documentos descargas carpeta nueva scaricati загрузки документы папка новая "
    "ダウンロード デスクトップ 書類 新しいフォルダー 新しいフォルダ "
    "下载 下載 桌面 新建文件夹 다운로드"
)
CONTENTS = (
    "music song songs tune tunes track tracks audio sound sounds video videos recording recordings "
    "album albums single singles artist artists score scores sheet sheets notes melody melodies "
    "karaoke ultrastar playlist playlists podcasts ringtones soundtrack soundtracks compilation "
    "compilations covers live demos rips ripped clips hums takes versions copies originals mixes "
    "remixes hits favourites favorites cd cds vinyl lossless voice memos book books "
    "mid midi midis kar mp mps flac wav ogg opus aac abc kern xml musicxml zip zips "
    "musik lieder musique chansons música musica canciones canzoni muziek muzyka музыка песни "
    "音楽 ミュージック 曲 歌 カラオケ 音乐 音樂 歌曲 음악 노래"
)
GENRES = (
    "pop rock jazz blues folk country classical classic classics metal punk soul funk reggae rap "
    "hip hop dance disco electronic indie alternative latin world gospel hymns christmas xmas "
    "kids children oldies anime games movies film tv party workout traditional"
)
FILLERS = (
    "my our the and of to all new old more other others misc miscellaneous various va unknown "
    "untitled unsorted sorted stuff random mixed best top extra extras local copy part vol"
)
GENERIC = frozenset(f"{PLACES} {CONTENTS} {GENRES} {FILLERS}".split())

NUMBERING = re.compile(r"\W*(\w|\w\s*-\s*\w|\d\d|0\d+|\d{4}[-\d_. ]*|(19|20)?\d0'?s|)\W*")
"""A letter, a range of letters, a counter, a date or a decade."""

MEDIA = (
    r"cd|dis[ck]|disco|disque|side|seite|lp|(\d+[\W_]* )?vinyl|cassette|tape|sacd|dvd(-audio)?"
    r"|digital media|medium|диск|ディスク"
)
DISC = re.compile(
    rf"(?P<album>.*?)[\W_]*(?<![^\W_])({MEDIA})"
    r"([ _#.-]*\d{1,2}|[ _-]+([a-d]|one|two|three|four|five|six|i{1,3}|iv|v))"
    r"( ?of ?\d+)?[)\]]?(\s*[-–—:(\[_.].*)?",
    re.IGNORECASE,
)
"""`CD 1`, `Vinyl 04`, `Disc 2 (Live)`, `CD 1 - Subtitle` or `Album CD3`."""
OF_ALBUMS = re.compile(r"various( artists)?|va|compilations?|soundtracks?|albums", re.IGNORECASE)
"""Folders whose folders are albums."""


def is_disc(folder: Path) -> bool:
    """Whether it is one disc of the album above it, and not an album with a disc in its name."""
    found = DISC.fullmatch(folder.name)
    return found is not None and found["album"].casefold() in folder.parent.name.casefold()


def is_generic(name: str) -> bool:
    """Whether a name only says what kind of thing is kept under it: `My MIDI files 2`."""
    words = re.findall(r"[^\W\d_]{2,}|[^\W\d_a-z]", name.lower())
    if name.startswith("The "):
        return False
    return bool(NUMBERING.fullmatch(name)) or (bool(words) and GENERIC.issuperset(words))
