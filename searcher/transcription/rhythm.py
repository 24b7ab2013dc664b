"""Rhythm quantisation: give notes their values with no metronome, at a tempo that may change.

The grid says how likely each value is at each position in a bar. Viterbi decoding fits it to the
inter-onset intervals. A state is the tempo, which may change a little at each note, and the
position at which the note starts. The pass runs backwards, so that it gives the best quantisation
for every upbeat at once. Costs are negative log probabilities.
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
from searcher.transcription.noise import student_t_cost

TEMPO_STEP = 0.025
"""The share by which the tempos that are tried differ."""
TEMPO_DRIFT, MAX_TEMPO_STEPS = 0.02, 3
"""The share by which the tempo changes from one note to the next, as a standard deviation."""
SAME_TEMPO = 1.4
"""Two quantisations with one upbeat count as one, unless their tempos differ by this factor."""
PAUSE_BEATS = 4
"""A longer value says little of the tempo: the singer may have stopped counting."""

LOOSE, EXACT = (0.04, 0.06), (0.012, 0.02)
"""The timing error of a length, in seconds and as a share: of a singer, and of an exact player."""
EXACT_COST = 0.5
"""Per note, for taking the timing as exact. With odd enough values, any timing looks so."""
BREATH_S, BREATH_SPREAD = 0.15, 1.5
"""A singer's timing error is so many times as large for a note that ends in a silence this long."""
MISPLACED_COST = 2.0
"""For a note that starts elsewhere in the bar than it is expected to."""


@dataclass(frozen=True)
class TempoPrior:
    """What is expected of the tempo, in quarter notes a minute."""

    usual: float = 105.0
    spread: float = 0.35
    """Double the tempo and the values, and the sound is the same. This log-normal settles which."""
    reach: float = 2.1
    """The factor by which a tempo may lie above or below the usual one."""


@dataclass(frozen=True, eq=False)
class Quantisation:
    """One way to write the rhythm."""

    metre: Metre
    swing: bool
    starts: Ints
    """Each note's, in ticks from the bar line before the first."""
    tempo_bpm: float
    cost: float
    value_costs: Floats
    """Each note's cost for its value. The last note has no value yet, and pays nothing."""
    deviations: Floats
    """Each note's length as sung, less as written, in standard deviations."""
    exact: bool = False
    """Whether the timing is a player's, and too exact for a singer."""


def quantise(
    notes: Notes,
    grids: Sequence[tuple[Grid, TempoPrior]],
    *,
    count: int,
    upbeat: int | None = None,
    positions: Ints | None = None,
) -> list[Quantisation]:
    """The `count` best quantisations on each grid, each with another upbeat or tempo octave.

    `positions` are the ticks of the bar on which the notes are expected, or -1.
    """
    lengths_s = np.diff(notes["onset_s"].astype(float))
    breath = np.where(lengths_s - notes["duration_s"][:-1] > BREATH_S, BREATH_SPREAD, 1)
    loose, exact = (np.hypot(seconds / lengths_s, share) for seconds, share in (LOOSE, EXACT))
    expected = np.full(len(notes), -1) if positions is None else positions

    def trellis(spreads: Floats, grid: Grid, prior: TempoPrior) -> _Trellis:
        return _Trellis(lengths_s, spreads, grid, prior, expected)

    # Any grid will do to tell a singer from a player.
    sung, played = trellis(breath * loose, *grids[0]), trellis(exact, *grids[0])
    first = played if played.total.min() + EXACT_COST * len(notes) < sung.total.min() else sung
    trellises = chain([first], (trellis(first.spreads, *each) for each in grids[1:]))
    found = (rhythm for each in trellises for rhythm in each.cheapest(count, upbeat))
    return [replace(rhythm, exact=first is played) for rhythm in found]


class _Trellis:
    """The DP's result on one grid, for one looseness of timing."""

    def __init__(
        self, lengths_s: Floats, spreads: Floats, grid: Grid, prior: TempoPrior, positions: Ints
    ) -> None:
        self._lengths_s, self.spreads, self._grid = lengths_s, spreads, grid
        steps = round(np.log(prior.reach) / TEMPO_STEP)
        faster = TEMPO_STEP * np.arange(-steps, steps + 1)
        self._tempos = prior.usual * np.exp(faster)
        played, kinds = np.unique(grid.played, return_inverse=True)
        sung = (lengths_s[:, None] * self._tempos * QUARTER / 60)[:, None]
        deviations = np.log(sung / played[:, None]).astype(np.float32)
        error_cost = student_t_cost(deviations, spreads[:, None, None].astype(np.float32))
        # In a pause, any value of a bar or more will do: it only says where the tune goes on.
        error_cost[(sung > 1.1 * LONGEST) & (played[:, None] >= LONGEST - grid.metre.bar)] = 0
        self._ends = (grid.position + grid.value) % grid.metre.bar
        total, self._moves, self._next_tempos = _backwards(
            error_cost, grid.position, self._ends, kinds, grid.cost, positions, grid.metre.bar
        )
        self.total = total + 0.5 * (faster / prior.spread) ** 2
        """By the position and the tempo of the first note."""

    def cheapest(self, count: int, upbeat: int | None) -> list[Quantisation]:
        bar, opening = self._grid.metre.bar, self._grid.opening
        if upbeat is not None:
            opening = np.where(np.arange(bar) == -upbeat % bar, 0, np.inf)
        total, near = self.total + opening[:, None], round(np.log(SAME_TEMPO) / TEMPO_STEP)
        found: list[Quantisation] = []
        while len(found) < count and np.isfinite(cost := total.min()):
            position, tempo = divmod(int(total.argmin()), total.shape[1])
            found.append(self._quantisation(position, tempo, float(cost)))
            total[position, max(tempo - near, 0) : tempo + near + 1] = np.inf
        return found

    def _quantisation(self, position: int, tempo: int, cost: float) -> Quantisation:
        grid, lengths_s = self._grid, self._lengths_s
        moves, tempos = _follow(self._moves, self._next_tempos, self._ends, position, tempo)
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
        return Quantisation(
            grid.metre,
            grid.swing,
            position + np.append(0, np.cumsum(grid.value[moves] + added)),
            float(tempo_bpm),
            cost,
            np.append(grid.cost[moves], 0),
            np.append(np.log(sung / played) / self.spreads, 0),
        )


@kernel
def _backwards(
    error_cost: Floats,
    begins: Ints,
    ends: Ints,
    kinds: Ints,
    costs: Floats,
    positions: Ints,
    bar: int,
) -> tuple[Floats, Ints, Ints]:
    """The cost from each first state on, and each note's best move and next tempo in each state."""
    notes, _, tempos = error_cost.shape
    moves = np.zeros((notes, bar, tempos), np.int16)
    next_tempos = np.zeros((notes, bar, tempos), np.int8)
    total = np.zeros((bar, tempos))
    for note in range(notes, -1, -1):
        if note < notes:
            after = np.full((bar, tempos), np.inf)
            for position in np.unique(begins):
                for step in range(-MAX_TEMPO_STEPS, MAX_TEMPO_STEPS + 1):
                    drift = 0.5 * (step * TEMPO_STEP / TEMPO_DRIFT) ** 2
                    for tempo in range(max(-step, 0), min(tempos - step, tempos)):
                        if total[position, tempo + step] + drift < after[position, tempo]:
                            after[position, tempo] = total[position, tempo + step] + drift
                            next_tempos[note, position, tempo] = tempo + step
            total[:] = np.inf
            for move in range(len(begins)):
                begin, end, errors = begins[move], ends[move], error_cost[note, kinds[move]]
                for tempo in range(tempos):
                    cost = after[end, tempo] + costs[move] + errors[tempo]
                    if cost < total[begin, tempo]:
                        total[begin, tempo], moves[note, begin, tempo] = cost, move
        if positions[note] >= 0:
            total[positions[note]] -= MISPLACED_COST
    return total, moves, next_tempos


@kernel
def _follow(
    moves: Ints, next_tempos: Ints, ends: Ints, position: int, tempo: int
) -> tuple[Ints, Ints]:
    """Each note's move and tempo on the best path from a first state."""
    taken, tempos = np.zeros(len(moves), np.int64), np.zeros(len(moves), np.int64)
    for note in range(len(moves)):
        taken[note], tempos[note] = moves[note, position, tempo], tempo
        position = ends[taken[note]]
        tempo = next_tempos[note, position, tempo]
    return taken, tempos
