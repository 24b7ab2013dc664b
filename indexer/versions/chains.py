"""Find the long passages that two outlines have in common, in any order, key and tempo.

A chain is a local alignment of notes. It starts wherever both lines take the same two steps, and
goes on to any near pair of notes at the same interval from the last pair. So it has no key, and it
carries its own tempo, which follows a ritardando. Only pairs on a chain are worked on.
"""

import numpy as np

from indexer.compute import fold_octave, kernel
from indexer.versions.outline import Outline
from schemas.melody import Floats, Ints

MAX_TEMPO = 3.2
"""The widest ratio between the tempos of two versions."""
SLACK_S, SLACK_SHARE = 0.06, 0.25
"""A note that is late by so many seconds plus this share of its step costs `LATE_COST`."""
LATE_COST, MAX_LATE_COST = 0.7, 2.0
"""In fresh notes, as all costs are. The most is paid across a rest of another length."""
TEMPO_MEMORY_S = 1.5
"""A step of this length would move a chain's tempo half way to its own."""
MAX_TEMPO_CHANGE = 1.4
MAX_SCORE = 20.0
"""A chain saves up no more, so that it soon ends once the lines have parted."""
FADING = 2.0
"""A chain so far under its best score is living on its savings, and counts only if it recovers."""
SEED = 0.01


@kernel
def chain_scores(
    one: Outline, other: Outline, reach: int, skip_cost: float, semitones: float
) -> tuple[Floats, Floats]:
    """For each note of either line, the best score that a chain through it goes on to reach.

    A step advances up to `reach` notes in each line, pays `skip_cost` for each that it passes
    over, and may miss its interval by `semitones`.
    """
    shape = len(one.pitch), len(other.pitch)
    score = np.zeros(shape, np.float32)
    tempo, peak = np.empty_like(score), np.empty_like(score)
    before = np.empty(shape, np.int32)
    chained = np.empty(score.size, np.int32)
    count = 0
    for i in range(shape[0]):
        for j in range(shape[1]):
            if score[i, j] == 0:
                if one.turns[i] != other.turns[j] or i + 2 >= shape[0] or j + 2 >= shape[1]:
                    continue
                span_s = one.onset_s[i + 2] - one.onset_s[i]
                tempo[i, j] = (other.onset_s[j + 2] - other.onset_s[j]) / span_s
                if not 1 / MAX_TEMPO <= tempo[i, j] <= MAX_TEMPO:
                    continue
                score[i, j], peak[i, j], before[i, j] = SEED, SEED, -1
            chained[count] = i * shape[1] + j
            count += 1

            for k in range(i + 1, min(i + 1 + reach, shape[0])):
                due_s = (one.onset_s[k] - one.onset_s[i]) * tempo[i, j]
                due_pitch = other.pitch[j] + one.pitch[k] - one.pitch[i]
                for m in range(j + 1, min(j + 1 + reach, shape[1])):
                    error = other.pitch[m] - due_pitch
                    if abs(fold_octave(error)) > semitones:
                        continue
                    took_s = other.onset_s[m] - other.onset_s[j]
                    gain = (one.freshness[k] + other.freshness[m]) / 2
                    cost = skip_cost * (k - i + m - j - 2) + _late_cost(due_s, took_s)
                    reached = min(score[i, j] + gain - cost, MAX_SCORE)
                    if reached > score[k, m]:
                        score[k, m], before[k, m] = reached, i * shape[1] + j
                        peak[k, m] = max(peak[i, j], reached)
                        tempo[k, m] = tempo[i, j] * _tempo_change(due_s, took_s)
    return _trace_back(chained[:count], score, peak, before)


@kernel
def _trace_back(chained: Ints, score: Floats, peak: Floats, before: Ints) -> tuple[Floats, Floats]:
    """Hand each score back along its chain, from the last pairs to the first."""
    notes, other_notes = score.shape
    scores, peaks, befores = score.ravel(), peak.ravel(), before.ravel()
    for pair in chained:
        if scores[pair] < peaks[pair] - FADING:
            scores[pair] = 0
    best, other_best = np.zeros(notes), np.zeros(other_notes)
    for pair in chained[::-1]:
        i, j = divmod(pair, other_notes)
        best[i], other_best[j] = max(best[i], scores[pair]), max(other_best[j], scores[pair])
        if befores[pair] >= 0:
            scores[befores[pair]] = max(scores[befores[pair]], scores[pair])
    return best, other_best


@kernel
def _late_cost(due_s: float, took_s: float) -> float:
    late = (took_s - due_s) / (SLACK_S + SLACK_SHARE * min(due_s, took_s))
    return min(LATE_COST * late * late, MAX_LATE_COST)


@kernel
def _tempo_change(due_s: float, took_s: float) -> float:
    """A long step is a rest, which says no more of the tempo than a note of a second."""
    ratio = min(max(took_s / max(due_s, 1e-3), 1 / MAX_TEMPO_CHANGE), MAX_TEMPO_CHANGE)
    weight_s = min(due_s, 1.0)
    return 1 + (ratio - 1) * weight_s / (weight_s + TEMPO_MEMORY_S)
