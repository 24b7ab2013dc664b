"""The kept libraries in tests/fixtures, and the tunes in them, which were made up for this.

    python -m tests.indexer.store.fixture

writes the library of today's format. Once a format is released, its library is never made again.
"""

import shutil
import tempfile
from pathlib import Path

from indexer import Library
from indexer.ingest import commit
from indexer.ingest.extract import Job, run_jobs
from indexer.ingest.session import ImportSession
from indexer.ingest.walk import File
from indexer.store.catalog import open_catalog
from schemas.melody import Melody
from schemas.migrations import FORMAT_VERSION
from schemas.song import Piece
from tests.indexer.music import write
from tools.demo.synth import synthesise_hum, wav_bytes
from tools.demo.tunes import parse_notes

FIXTURES = Path(__file__).parents[2] / "fixtures"

TUNES = {
    "Stairs": "1 3 2 4 3 5 4 6 5:2 1' 7 6 4 2 7, 1:2",
    "Puddle": "5:1/2 6:1/2 5 1 2:2 6, 1:1/2 2:1/2 3 6 5:2 3 2:1/2 1:1/2 6,:2",
    "Kite": "1 5 1':2 b7 6:1/2 5:1/2 4:2 6 2' 1':2 5 3 4:2",
    "Hummed Stairs": "3' 2' 7:2 #4 5 2 3:2 7 6 1 #1 2:2 5,:2",
}


def sung(title):
    return wav_bytes(synthesise_hum(parse_notes(TUNES[title])))


def _store_sound(library, title, scratch, attach_to=None):
    """Add a sound as if it were the file /music/TITLE.wav."""
    real, path = write(scratch / f"{title}.wav", sung(title)), f"/music/{title}.wav"
    job = Job(File(str(real), real.stat().st_size, 0, named=True), attach_to=attach_to)
    [content] = run_jobs([job])
    content = content._replace(pieces=(content.pieces[0]._replace(audio=path),))
    with open_catalog(library.path, write=True) as catalog:
        job = job._replace(file=job.file._replace(path=path))
        commit.store([(job, content)], ImportSession(catalog))


def make(library, scratch):
    """Two scores, a recording, an attached hum and a given name: every column is in use."""
    library.add_pieces(
        (f"tunes/{title}", Piece(title, None, (Melody.from_notes(parse_notes(TUNES[title])),)))
        for title in ("Stairs", "Puddle")
    )
    _store_sound(library, "Kite", scratch)
    _store_sound(library, "Hummed Stairs", scratch, attach_to=library.songs()[1].id)
    sheet = "file,title,artist\nPuddle,水たまり,Hanauta\n"
    library.add(metadata=write(scratch / "names.csv", sheet.encode()))
    for lock in library.path.glob("*.lock"):
        lock.unlink()
    write(library.path / ".gitattributes", b"* binary\n")


if __name__ == "__main__":
    target = FIXTURES / f"library-v{FORMAT_VERSION}"
    shutil.rmtree(target, ignore_errors=True)
    with tempfile.TemporaryDirectory() as temporary:
        make(Library(target), Path(temporary))
