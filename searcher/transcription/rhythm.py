"""Give notes their values with no metronome: the note-value template, at a tempo that may change.

The template says how likely each value is at each place in a bar. One DP stretches it over the
times from onset to onset. Its state is the tempo, which may change a little at each note, and the
place at which the note starts. It runs backwards, so that one pass gives the best reading for
every upbeat. Costs are negative log probabilities.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from indexer.compute import kernel
from schemas.melody import Floats, Ints, Notes
from schemas.metre import QUARTER, Metre, ticks
from schemas.transcription import MAX_BEATS
from searcher.transcription.grid import LONGEST, Grid
from searcher.transcription.noise import misfit

TEMPO_STEP = 0.025
"""The share by which the tempos that are tried differ."""
TEMPO_DRIFT, MAX_TEMPO_STEPS = 0.02, 3
"""The share by which the tempo changes from one note to the next, as a standard deviation."""
SAME_TEMPO = 1.4
"""Two readings with one upbeat count as one, unless their tempos differ by this factor."""
PAUSE_BEATS = 4
"""A longer value says little of the tempo: the singer may have stopped counting."""

LOOSE, EXACT = (0.04, 0.06), (0.012, 0.02)
"""How far a length strays, in seconds and as a share: for a singer, and for an exact player."""
EXACT_COST = 0.5
"""Per note, for taking the timing as exact. With odd enough values, any timing looks so."""
BREATH_S, BREATH_SPREAD = 0.15, 1.5
"""A singer's length strays so many times as far where it ends in a silence this long."""
MISPLACED_COST = 2.0
"""For a note that starts elsewhere in the bar than it is expected to."""


@dataclass(frozen=True)
class Pace:
    """What is expected of the tempo, in quarter notes a minute."""

    usual: float = 105.0
    spread: float = 0.35
    """Double the tempo and the values, and the sound is the same. This log-normal settles which."""
    reach: float = 2.1
    """The factor by which a tempo may lie above or below the usual one."""


@dataclass(frozen=True, eq=False)
class Reading:
    """One way to write the rhythm."""

    metre: Metre
    swing: bool
    starts: Ints
    """Each note's, in ticks from the bar line before the first."""
    tempo_bpm: float
    cost: float
    rarity: Floats
    """Each note's cost for its value. The last note has no value yet, and pays nothing."""
    stray: Floats
    """Each note's length as sung, less as written, in standard deviations."""
    exact: bool = False
    """Whether the timing is a player's, and too exact for a singer."""


def readings(
    notes: Notes,
    grids: Sequence[tuple[Grid, Pace]],
    *,
    count: int,
    upbeat: int | None = None,
    places: Ints | None = None,
) -> list[Reading]:
    """The `count` cheapest readings on each grid, each with another upbeat or octave of tempo.

    `places` are the ticks of the bar on which the notes are expected, or -1.
    """
    lengths_s = np.diff(notes["onset_s"].astype(float))
    breath = np.where(lengths_s - notes["duration_s"][:-1] > BREATH_S, BREATH_SPREAD, 1)
    loose, exact = (np.hypot(seconds / lengths_s, share) for seconds, share in (LOOSE, EXACT))
    expected = np.full(len(notes), -1) if places is None else places

    def fit(spreads: Floats, grid: Grid, pace: Pace) -> _Fit:
        return _Fit(lengths_s, spreads, grid, pace, expected)

    # Any grid will do to tell a singer from a player.
    sung, played = fit(breath * loose, *grids[0]), fit(exact, *grids[0])
    first = played if played.total.min() + EXACT_COST * len(notes) < sung.total.min() else sung
    fits = chain([first], (fit(first.spreads, *each) for each in grids[1:]))
    found = (reading for each in fits for reading in each.cheapest(count, upbeat))
    return [replace(reading, exact=first is played) for reading in found]


class _Fit:
    """The DP's result on one grid, for one looseness of timing."""

    def __init__(
        self, lengths_s: Floats, spreads: Floats, grid: Grid, pace: Pace, places: Ints
    ) -> None:
        self._lengths_s, self.spreads, self._grid = lengths_s, spreads, grid
        steps = round(np.log(pace.reach) / TEMPO_STEP)
        faster = TEMPO_STEP * np.arange(-steps, steps + 1)
        self._tempos = pace.usual * np.exp(faster)
        played, kinds = np.unique(grid.played, return_inverse=True)
        sung = (lengths_s[:, None] * self._tempos * QUARTER / 60)[:, None]
        stray = np.log(sung / played[:, None]).astype(np.float32)
        miss = misfit(stray, spreads[:, None, None].astype(np.float32))
        # In a pause, any value of a bar or more will do: it only says where the tune goes on.
        miss[(sung > 1.1 * LONGEST) & (played[:, None] >= LONGEST - grid.metre.bar)] = 0
        self._ends = (grid.place + grid.value) % grid.metre.bar
        total, self._moves, self._next_tempos = _backwards(
            miss, grid.place, self._ends, kinds, grid.cost, places, grid.metre.bar
        )
        self.total = total + 0.5 * (faster / pace.spread) ** 2
        """By the place and the tempo of the first note."""

    def cheapest(self, count: int, upbeat: int | None) -> list[Reading]:
        bar, opening = self._grid.metre.bar, self._grid.opening
        if upbeat is not None:
            opening = np.where(np.arange(bar) == -upbeat % bar, 0, np.inf)
        total, near = self.total + opening[:, None], round(np.log(SAME_TEMPO) / TEMPO_STEP)
        found: list[Reading] = []
        while len(found) < count and np.isfinite(cost := total.min()):
            place, tempo = divmod(int(total.argmin()), total.shape[1])
            found.append(self._reading(place, tempo, float(cost)))
            total[place, max(tempo - near, 0) : tempo + near + 1] = np.inf
        return found

    def _reading(self, place: int, tempo: int, cost: float) -> Reading:
        grid, lengths_s = self._grid, self._lengths_s
        moves, tempos = _follow(self._moves, self._next_tempos, self._ends, place, tempo)
        sung = lengths_s * self._tempos[tempos] * QUARTER / 60
        bars = np.rint((np.minimum(sung, ticks(MAX_BEATS)) - grid.value[moves]) / grid.metre.bar)
        bars = np.minimum(bars, (ticks(MAX_BEATS) - grid.value[moves]) // grid.metre.bar)
        added = grid.metre.bar * (sung > LONGEST) * np.maximum(bars, 0).astype(int)
        played = grid.played[moves] + added
        # The lengths give the tempo more finely than the DP's steps, but for pauses.
        regular = played <= PAUSE_BEATS * QUARTER
        tempo_bpm = self._tempos[tempo]
        if regular.any():
            tempo_bpm = 60 * played[regular].sum() / QUARTER / lengths_s[regular].sum()
        return Reading(
            grid.metre,
            grid.swing,
            place + np.append(0, np.cumsum(grid.value[moves] + added)),
            float(tempo_bpm),
            cost,
            np.append(grid.cost[moves], 0),
            np.append(np.log(sung / played) / self.spreads, 0),
        )


@kernel
def _backwards(
    miss: Floats, begins: Ints, ends: Ints, kinds: Ints, costs: Floats, places: Ints, bar: int
) -> tuple[Floats, Ints, Ints]:
    """The cost from each first state on, and each note's best move and next tempo in each state."""
    notes, _, tempos = miss.shape
    moves = np.zeros((notes, bar, tempos), np.int16)
    next_tempos = np.zeros((notes, bar, tempos), np.int8)
    total = np.zeros((bar, tempos))
    for note in range(notes, -1, -1):
        if note < notes:
            after = np.full((bar, tempos), np.inf)
            for place in np.unique(begins):
                for step in range(-MAX_TEMPO_STEPS, MAX_TEMPO_STEPS + 1):
                    drift = 0.5 * (step * TEMPO_STEP / TEMPO_DRIFT) ** 2
                    for tempo in range(max(-step, 0), min(tempos - step, tempos)):
                        if total[place, tempo + step] + drift < after[place, tempo]:
                            after[place, tempo] = total[place, tempo + step] + drift
                            next_tempos[note, place, tempo] = tempo + step
            total[:] = np.inf
            for move in range(len(begins)):
                begin, end, missed = begins[move], ends[move], miss[note, kinds[move]]
                for tempo in range(tempos):
                    cost = after[end, tempo] + costs[move] + missed[tempo]
                    if cost < total[begin, tempo]:
                        total[begin, tempo], moves[note, begin, tempo] = cost, move
        if places[note] >= 0:
            total[places[note]] -= MISPLACED_COST
    return total, moves, next_tempos


@kernel
def _follow(
    moves: Ints, next_tempos: Ints, ends: Ints, place: int, tempo: int
) -> tuple[Ints, Ints]:
    """Each note's move and tempo on the best path from a first state."""
    taken, tempos = np.zeros(len(moves), np.int64), np.zeros(len(moves), np.int64)
    for note in range(len(moves)):
        taken[note], tempos[note] = moves[note, place, tempo], tempo
        place = ends[taken[note]]
        tempo = next_tempos[note, place, tempo]
    return taken, tempos
