from .given import Given as Given
from .grid import COMMON as COMMON, LONGEST as LONGEST, SIXTEENTH as SIXTEENTH
from .guide import Finder as Finder, find_guide as find_guide
from .hearing import SLIP as SLIP, frame_features as frame_features, held_pitch as held_pitch
from .metre import (
    COST_WEIGHT as COST_WEIGHT,
    Line as Line,
    candidates as candidates,
    in_threes as in_threes,
    metre_features as metre_features,
)
from .network import MODELS as MODELS
from .rhythm import Reading as Reading
from .transcriber import (
    corrected_track as corrected_track,
    sung_notes as sung_notes,
    transcribe as transcribe,
    transcribe_track as transcribe_track,
)
