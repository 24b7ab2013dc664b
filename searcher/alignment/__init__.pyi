from .aligner import FINE as FINE, ROUGH as ROUGH, Aligner as Aligner, Alignments as Alignments
from .prices import KEPT_PRICES as KEPT_PRICES, priced_frames as priced_frames
from .warp import Frames as Frames
