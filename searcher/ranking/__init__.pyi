from .confidence import (
    CALIBRATION as CALIBRATION,
    CLEAR as CLEAR,
    CONFIDENT as CONFIDENT,
    MOST_SONGS as MOST_SONGS,
    RIVALS as RIVALS,
    probabilities as probabilities,
)
from .cues import Cues as Cues
from .doubts import opens_song as opens_song
from .finalists import Quota as Quota, refine as refine, sift as sift
from .findings import Findings as Findings, merge as merge
from .judge import DILATIONS as DILATIONS, WEIGHTS as WEIGHTS, forward as forward
from .leads import follow_leads as follow_leads
from .matches import finds_of as finds_of
from .tally import Tally as Tally, length_prior as length_prior
