from .export import moved_to_c as moved_to_c, to_midi as to_midi, to_musicxml as to_musicxml
from .spelling import spell as spell
from .transcriber import (
    corrected_track as corrected_track,
    transcribe as transcribe,
    transcribe_track as transcribe_track,
)
