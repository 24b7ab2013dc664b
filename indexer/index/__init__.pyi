from .columns import NO_PITCH as NO_PITCH, RESTING as RESTING, melody_frames as melody_frames
from .contour import Contour as Contour, contour_of as contour_of
from .embedding import (
    EMBEDDING as EMBEDDING,
    FEATURES as FEATURES,
    WEIGHTS as WEIGHTS,
    embed as embed,
    features as features,
    project as project,
)
from .keys import KEYS_VERSION as KEYS_VERSION, Keys as Keys, keys_of as keys_of, unpack as unpack
from .nearest import find_nearest as find_nearest
from .plain import embed_plainly as embed_plainly
from .ragged import Ragged as Ragged
from .reader import REMOVED as REMOVED, Index as Index
from .shingles import Shingles as Shingles, shingles_of as shingles_of
from .windows import DIMENSIONS as DIMENSIONS, HOPS as HOPS, LONG as LONG, SHORT as SHORT
from .writer import write_index as write_index
