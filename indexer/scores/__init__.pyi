from .midi import is_midi as is_midi
from .read import (
    FORMATS as FORMATS,
    SCORE_SUFFIXES as SCORE_SUFFIXES,
    is_score as is_score,
    read_bars as read_bars,
    read_score as read_score,
)
from .score import Bar as Bar
