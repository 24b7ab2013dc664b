from .kinds import WATCHED_SUFFIXES as WATCHED_SUFFIXES, is_ignored as is_ignored
from .memory import add_pieces as add_pieces, teach as teach, unteach as unteach
from .metadata_csv import read_metadata as read_metadata
from .pipeline import AddOptions as AddOptions, Run as Run
from .plan import Chooser as Chooser
from .sharded import add as add, rebuild as rebuild, remove as remove
