"""What a misfit means: a score for each song, and whether the first song can be believed.

A fixed threshold on the score cannot decide that, because a poor singer fits the right song worse
than a good singer fits a wrong one. The lead over the next songs can, and it means much the same
in a library of any size: as the best chance fit improves, so do the next.
"""

import numpy as np

from schemas.melody import Floats

RIVALS = 3
"""The lead is over this many songs on average, so that a song held twice can still be believed."""
CHANCE = 1.0
"""The misfit that some wrong song reaches in all but a tiny library. No rival counts as worse."""
MIN_LEAD = 0.25
"""In nats of misfit, for a hum of `USUAL_NOTES`. Chance gives that to fewer than 5% of hums."""
CLEAR_LEAD = 1.5 * MIN_LEAD
"""With such a lead in a shortlist, no broader one is made."""
NAT = 0.04
"""The log of misfit that is worth one nat of evidence."""
USUAL_NOTES = 16
NOTE_CREDIT = 0.16
"""Per log of the number of notes over the usual: a longer hum needs less of a lead."""


def score_of(misfit: float) -> float:
    return float(np.exp(-misfit))


def probabilities(misfits: Floats, notes: int) -> Floats:
    """For ascending `misfits`. At `MIN_LEAD`, the first song is as likely as none."""
    odds = (misfits[0] / misfits) ** (1 / NAT)
    return odds / (odds.sum() + np.exp((MIN_LEAD - lead(misfits, notes)) / NAT))


def lead(misfits: Floats, notes: int) -> float:
    """Of the first of the songs' ascending `misfits`, as if the hum had the usual `notes`."""
    rivals = np.minimum(np.append(misfits[1:], [CHANCE] * RIVALS)[:RIVALS], CHANCE)
    return float(
        np.log(rivals / misfits[0]).mean() + NOTE_CREDIT * np.log(max(notes, 1) / USUAL_NOTES)
    )
