"""Give notes their values with no metronome: the note-value template, at a tempo that may change.

The template says how likely each value is: powers of two most, dotted ones less, the rest least.
One DP stretches it over the times from onset to onset. Its state is the length of the beat, which
may change a little at each note, and the place in the beat at which the note starts. Costs are
negative log probabilities.
"""

import numpy as np

from schemas.melody import Floats, Ints, Notes
from schemas.transcription import MAX_BEATS
from searcher.transcription.noise import misfit

PARTS = 4
"""Of a beat: the shortest value is a sixteenth note."""
VALUES = np.r_[np.arange(0.25, 2, 0.25), np.arange(2, 8, 0.5), np.arange(8, MAX_BEATS + 1)]
"""In beats."""
TEMPOS = np.geomspace(50, 220, 64)
"""Beats a minute."""
USUAL_BPM, TEMPO_SPREAD = 105.0, 0.35
"""Double the tempo and the values, and the sound is the same. This log-normal settles which."""
WRITTEN_BPM = (58, 156)
"""A tempo outside this range is halved or doubled, and the values with it."""
PAUSE_BEATS = 4
"""A longer value says little of the tempo: the singer may have stopped counting."""
TEMPO_DRIFT = 0.02
"""The share by which the tempo changes from one note to the next, as a standard deviation."""

LOOSE, EXACT = (0.05, 0.08), (0.012, 0.02)
"""How far a length strays, in seconds and as a share: for a singer, and for an exact player."""
EXACT_COST = 0.5
"""Per note, for taking the timing as exact. With odd enough values, any timing looks so."""
LAST_NOTE_SPREAD = 0.15
"""The share for the last note, whose end no onset marks."""

DOTTED_COST = 0.7
"""Half the likelihood of a plain value, as in the paper's template."""
TIED_COST = 3.0
"""For a value that is neither a power of two nor dotted."""
EXTREME_COST = 0.6
"""Per doubling above a quarter note, and per halving below an eighth."""
OFFBEAT_COST = 1.0
"""For ending on the second or fourth sixteenth of a beat."""
SYNCOPATION_COST = 1.0
"""For starting off the beat and lasting past the next stronger place."""


def note_values(notes: Notes) -> tuple[Floats, float]:
    """Each note's value in beats, with the rest that follows it, and the mean beats a minute."""
    lengths_s = _lengths(notes)
    loose, exact = _best_path(lengths_s, *LOOSE), _best_path(lengths_s, *EXACT)
    _, value, tempo = exact if exact[0] + EXACT_COST * len(notes) < loose[0] else loose
    beats, tempo_bpm = VALUES[value], TEMPOS[tempo[0]]
    # The lengths give the tempo more finely than the DP's grid, but for pauses and the last note.
    regular = np.flatnonzero(beats[:-1] <= PAUSE_BEATS)
    if len(regular):
        tempo_bpm = 60 * beats[regular].sum() / lengths_s[regular].sum()
    scale = 2 if tempo_bpm < WRITTEN_BPM[0] else 0.5 if tempo_bpm > WRITTEN_BPM[1] else 1
    return np.minimum(scale * beats, MAX_BEATS), float(scale * tempo_bpm)


def _lengths(notes: Notes) -> Floats:
    """Seconds from onset to onset. The last note is taken to be held as other long ones are."""
    between_s = np.diff(notes["onset_s"].astype(float))
    held_s = notes["duration_s"][:-1]
    long = held_s >= np.quantile(notes["duration_s"], 0.7, method="lower")
    share = np.median((held_s / between_s)[long]) if long.any() else 1
    return np.append(between_s, notes["duration_s"][-1] / share)


def _value_costs() -> Floats:
    """(places, values): what each value costs when it starts at each place in the beat."""
    octaves = np.log2(VALUES)
    plain, dotted = octaves % 1 == 0, np.log2(VALUES / 1.5) % 1 == 0
    template = np.select([plain, dotted], [0, DOTTED_COST], TIED_COST)
    extreme = np.maximum(octaves, 0) + np.maximum(-1 - octaves, 0)
    place, parts = np.arange(PARTS)[:, None], (VALUES * PARTS).astype(int)
    syncopated = (place > 0) & (parts > np.gcd(place, PARTS))
    offbeat = (place + parts) % 2
    metre = OFFBEAT_COST * offbeat + SYNCOPATION_COST * syncopated
    return template + EXTREME_COST * extreme + metre


def _best_path(lengths_s: Floats, spread_s: float, share: float) -> tuple[float, Ints, Ints]:
    """The cheapest path's cost, and each note's index into `VALUES` and `TEMPOS` on it."""
    spreads = np.hypot(spread_s / lengths_s, share)
    spreads[-1] = max(spreads[-1], LAST_NOTE_SPREAD)
    log_tempo = np.log(TEMPOS)
    log_length = np.log(60 * VALUES / TEMPOS[:, None])
    change_cost = 0.5 * ((log_tempo[:, None] - log_tempo) / TEMPO_DRIFT) ** 2
    # Indexed by the place at which a value ends: where it began, and what it costs.
    began = (np.arange(PARTS)[:, None] - (VALUES * PARTS).astype(int)) % PARTS
    value_cost = np.take_along_axis(_value_costs(), began, axis=0)

    unusual = 0.5 * (np.log(TEMPOS / USUAL_BPM) / TEMPO_SPREAD) ** 2
    total = unusual[:, None] + OFFBEAT_COST * (np.arange(PARTS) % 2)  # (tempos, places)
    choices = []
    for length_s, spread in zip(lengths_s, spreads, strict=True):
        changed = total.T + change_cost[:, None, :]
        miss = misfit(np.log(length_s) - log_length, spread)
        ended = changed.min(axis=2)[:, began] + value_cost + miss[:, None, :]
        total = ended.min(axis=2)
        choices.append((ended.argmin(axis=2), changed.argmin(axis=2)))

    tempo, place = np.unravel_index(total.argmin(), total.shape)
    path = []
    for best_value, earlier_tempo in reversed(choices):
        value = best_value[tempo, place]
        path.append((value, tempo))
        place = began[place, value]
        tempo = earlier_tempo[tempo, place]
    values, tempos = np.transpose(path[::-1])
    return total.min(), values, tempos
