"""The parameters of the alignment. Costs are in semitones of error for one frame of the DTW."""

from typing import NamedTuple


class Resolution(NamedTuple):
    hop: int
    """Frames of the contour to one frame of the DTW."""
    reach: int
    """Frames of the DTW that a path may stray to either side of a steady tempo."""
    ranks: int
    """Of a recording's pitch candidates, those that are looked at."""


class PitchCosts(NamedTuple):
    """How a sung pitch is compared with one kind of melody."""

    slack: float
    """An error this small is free."""
    cap: float
    """A wrong note costs no more than this."""
    octave: float
    """For the right note in the next octave."""
    drift: float
    """Multiplies how fast the key follows the hum. It must not follow an extractor's slips."""
    rank: float = 0.4
    """For each rank that a pitch candidate stands below the first."""
    near_miss: float = 4.0
    near_miss_pull: float = 0.6
    """A wrong note within `near_miss` semitones may be the start of a new key, so it pulls on the
    key with this share of the usual force."""


class StepCosts(NamedTuple):
    """What a path pays for its timing, and how far each frame of the hum is trusted."""

    stall: float = 0.6
    """For staying on a frame of the song."""
    skip: float = 1.1
    skip_at_rest: float = 0.3
    """For passing over one. Singers cut rests short more readily than notes."""
    new_note: float = 0.7
    """Where the hum starts a note and the song does not."""
    attack: float = 1.0
    """On top of that, where the hum's loudness dips and rises."""
    missed_note: float = 0.4
    """Where the song starts a note and the hum holds on."""
    breath: float = 1.1
    """Where the hum rests though the song has just started a note."""
    young_frames: int = 8
    """A note is sung for this long before a breath can cut it short."""
    late_breath: float = 0.45
    """The share of `breath` that is paid later in a note."""
    rest_weight: float = 0.15
    """Multiplies the cost of the pitch during a rest, where the held pitch is only a guess."""
    long_note_power: float = 0.3
    """A frame's weight falls with this power of its note's length, since a note that is twice as
    long does not tell twice as much."""
    drift: float = 0.06
    """The share of its error that the key takes up in one frame of the contour."""
    new_key_frames: int = 16
    """For this long after a rest the key drifts twice as fast: singers pitch each phrase anew."""
    max_drift: float = 0.8
    """The most that the key takes up in one frame of the DTW, so that it never overshoots."""


class Penalties(NamedTuple):
    """Fitted: the log of the factor by which each of `penalty_features` raises a cost."""

    score_tempo: float
    recording_tempo: float
    """Per squared octave away from the song's own tempo."""
    score_flatness: float
    recording_flatness: float
    """Per log of the hum's pitch variance over the passage's, held to ±1. Singers narrow
    intervals, whereas a passage that fits by chance tends to be flatter than the hum."""
    unsung: float
    """For a passage of a recording that is all rest: backing, with scraps of a line."""
    mid_phrase: float
    """For not starting after a long note or a rest."""
    note_count: float
    """Per squared log of the ratio between the numbers of notes."""


class CostPriors(NamedTuple):
    """Penalties that no corpus can teach, in the same unit. 0.04 is about an LLR of 1."""

    floor: float = 0.05
    """Added to every cost first, so that among near-perfect fits small differences stay small."""
    mid_song: float = 0.04
    """For not starting at the song's start. It is small, since many hums start at the chorus."""
    density: float = 0.1
    dense_from: float = 2.0
    """Per log of a passage's pitch candidates in a frame beyond so many, which fit by chance."""
    length: float = 0.04
    long_from: float = 10_000.0
    """Per log of a melody's frames beyond so many, so that a song does not win by its size."""


class FinalistParams(NamedTuple):
    per_song: int = 3
    """Finalists of one song, so that its many verses do not crowd out other songs."""
    same_frames: int = 48
    """Paths whose centres lie in one such stretch of a melody are taken for the same."""
    vote_power: float = 0.04
    """The power of a candidate's rank in the vote by which its coarse cost is raised."""
    tied_votes: int = 30
    """Ranks within which votes say little."""


class AlignmentParams(NamedTuple):
    penalties: Penalties
    coarse: Resolution = Resolution(hop=4, reach=10, ranks=2)
    fine: Resolution = Resolution(hop=2, reach=18, ranks=5)
    scores: PitchCosts = PitchCosts(slack=0.4, cap=1.2, octave=0.7, drift=1.0)
    recordings: PitchCosts = PitchCosts(slack=0.5, cap=1.05, octave=0.3, drift=0.5)
    """These hold for a score too, if it is the query that was picked out of a mix."""
    steps: StepCosts = StepCosts()
    priors: CostPriors = CostPriors()
    finalists: FinalistParams = FinalistParams()
