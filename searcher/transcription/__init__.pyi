from .constraints import Constraints as Constraints
from .grid import COMMON as COMMON, LONGEST as LONGEST, SIXTEENTH as SIXTEENTH
from .metre import (
    COST_WEIGHT as COST_WEIGHT,
    PitchedNotes as PitchedNotes,
    hypotheses as hypotheses,
    in_threes as in_threes,
    metre_features as metre_features,
)
from .network import MODELS as MODELS
from .reference import Finder as Finder, find_reference as find_reference
from .rhythm import Quantisation as Quantisation
from .segmentation import (
    MAX_EXCURSION as MAX_EXCURSION,
    frame_features as frame_features,
    held_pitch as held_pitch,
)
from .transcriber import (
    corrected_track as corrected_track,
    sung_notes as sung_notes,
    transcribe as transcribe,
    transcribe_track as transcribe_track,
)
