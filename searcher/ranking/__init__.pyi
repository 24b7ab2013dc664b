from .answer import describe as describe
from .confidence import (
    CLEAR_LEAD as CLEAR_LEAD,
    MIN_LEAD as MIN_LEAD,
    RIVALS as RIVALS,
    probabilities as probabilities,
)
from .finalists import (
    best_of_songs as best_of_songs,
    lead_of as lead_of,
    refine as refine,
    sift as sift,
)
