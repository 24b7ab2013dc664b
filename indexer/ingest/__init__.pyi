from .ignore import IGNORE_FILES as IGNORE_FILES
from .kinds import WATCHED_SUFFIXES as WATCHED_SUFFIXES, is_ignored as is_ignored
from .lengths import playing_s as playing_s
from .memory import add_pieces as add_pieces
from .metadata_csv import read_metadata as read_metadata
from .pipeline import AddOptions as AddOptions, Run as Run, reextract as reextract
from .plan import Chooser as Chooser
from .removal import let_removed_return as let_removed_return
from .sharded import (
    add as add,
    rebuild as rebuild,
    remove as remove,
    with_patterns as with_patterns,
)
from .teaching import teach as teach, teach_files as teach_files, unteach as unteach
