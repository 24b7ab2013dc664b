from .aligner import FINE as FINE, ROUGH as ROUGH, Aligner as Aligner, Alignments as Alignments
from .warp import Frames as Frames
