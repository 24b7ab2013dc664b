from .catalog import Catalog as Catalog, open_catalog as open_catalog
from .lock import LOCK as LOCK, locked as locked
from .newest import open_newest as open_newest
from .pointer import (
    DATABASE as DATABASE,
    POINTER as POINTER,
    NewerFormatError as NewerFormatError,
    current_snapshot as current_snapshot,
    no_library as no_library,
    read_pointer as read_pointer,
)
from .rows import (
    NewMelody as NewMelody,
    PackedKeys as PackedKeys,
    PackedMelody as PackedMelody,
    SongRow as SongRow,
    SourceRow as SourceRow,
)
from .snapshot import publish as publish
from .verification import verify as verify
