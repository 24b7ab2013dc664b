from .access import is_library as is_library, opened as opened
from .catalog import Catalog as Catalog
from .covers import cover_file as cover_file, save_cover as save_cover
from .grouping import join as join, part as part
from .lock import LockedError as LockedError
from .newest import open_newest as open_newest
from .pointer import current_snapshot as current_snapshot
from .rows import (
    NewMelody as NewMelody,
    PackedKeys as PackedKeys,
    PackedMelody as PackedMelody,
    SidecarRow as SidecarRow,
    SongRow as SongRow,
    SourceRow as SourceRow,
    pack_lyrics as pack_lyrics,
)
from .snapshot import publish as publish
from .summary import summarise as summarise
from .verification import verify as verify
