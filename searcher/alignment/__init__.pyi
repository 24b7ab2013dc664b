from .aligner import Alignments as Alignments
from .dtw import HumFrames as HumFrames
from .path_stats import PathStats as PathStats
from .penalties import opens_song as opens_song, penalty_features as penalty_features
from .stages import (
    FineAlignments as FineAlignments,
    align_coarsely as align_coarsely,
    align_finely as align_finely,
    standings as standings,
)
