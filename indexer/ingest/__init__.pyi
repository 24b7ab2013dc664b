from .csv_sheet import read_sheet as read_sheet
from .kinds import WATCHED_SUFFIXES as WATCHED_SUFFIXES, is_ignored as is_ignored
from .memory import add_pieces as add_pieces, teach as teach, unteach as unteach
from .pipeline import Run as Run, add as add, rebuild as rebuild
from .plan import Chooser as Chooser
from .removal import remove as remove
