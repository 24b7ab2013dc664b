from .evidence import (
    RECORDING_DOUBTS as RECORDING_DOUBTS,
    SCORE_DOUBTS as SCORE_DOUBTS,
    KindDoubts as KindDoubts,
    misfits as misfits,
    survey as survey,
)
from .finalists import Ranking as Ranking, match as match, match_song as match_song
