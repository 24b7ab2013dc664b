from .access import opened as opened
from .catalog import Catalog as Catalog
from .collection import Collection as Collection
from .covers import cover_file as cover_file, save_cover as save_cover
from .grouping import join as join, part as part
from .lock import LockedError as LockedError
from .pointer import current_snapshot as current_snapshot, is_library as is_library
from .rows import (
    NewMelody as NewMelody,
    PackedMelody as PackedMelody,
    SidecarRow as SidecarRow,
    SongRow as SongRow,
    SourceRow as SourceRow,
    pack_lyrics as pack_lyrics,
)
from .shards import (
    Folder as Folder,
    check_shards as check_shards,
    folders_of as folders_of,
    make_shards as make_shards,
    shard_count as shard_count,
    shards_of as shards_of,
)
from .snapshot import publish as publish
from .summary import summarise as summarise
from .verification import verify as verify
