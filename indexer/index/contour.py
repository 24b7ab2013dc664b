"""A melody as it is matched: an unbroken line, in frames of `FRAME_S`.

Singers breathe where the song holds a note, and skip the bars where it rests. So a rest holds the
pitch before it, and a long rest is cut short, in songs and in hums alike.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from schemas.melody import FRAME_S, Bools, Floats, Ints, Kind, Melody

MAX_REST_FRAMES = round(0.6 / FRAME_S)
"""A breath. What is left of any longer rest."""


@dataclass(frozen=True, eq=False)
class Contour:
    """Runs from a melody's first voiced frame to its last."""

    frames: Ints
    """The melody's frame behind each frame of the contour."""
    candidates: Floats
    """(frames, ranks); the first rank is never NaN."""
    resting: Bools
    onsets: Ints
    """The frame at which each note starts."""
    note_pitch: Floats
    strengths: Floats | None = None
    """Of the candidates, where the melody has them. A held note has that of the tracker's guess."""

    def __len__(self) -> int:
        return len(self.frames)

    @cached_property
    def note_lengths(self) -> Ints:
        """In frames, each with the rest after it."""
        return np.diff(self.onsets[1:], prepend=0, append=len(self))

    @property
    def sounding_lengths(self) -> Ints:
        """The same without the rests."""
        sounded = np.append(0, np.cumsum(~self.resting))
        return np.diff(sounded[self.onsets], append=sounded[-1])

    @property
    def line(self) -> Floats:
        """Each frame at its note's pitch: the tune without scoops and vibrato."""
        if len(self.onsets) == 0:
            return self.candidates[:, 0]
        return np.repeat(self.note_pitch, self.note_lengths)

    @property
    def note_frames(self) -> Ints:
        """For each frame, the length of its note."""
        return np.repeat(self.note_lengths, self.note_lengths)

    def part(self, start: int, stop: int) -> "Contour":
        """The frames from `start`, which is 0 or a note's onset, up to `stop`."""
        frames, notes = slice(start, stop), (self.onsets >= start) & (self.onsets < stop)
        return Contour(
            self.frames[frames],
            self.candidates[frames],
            self.resting[frames],
            self.onsets[notes] - start,
            self.note_pitch[notes],
            None if self.strengths is None else self.strengths[frames],
        )


def contour_of(melody: Melody) -> Contour:
    voiced = melody.voiced & ~np.isnan(melody.candidates[:, 0])
    clock = np.arange(np.flatnonzero(voiced).max(initial=-1) + 1)
    last_voiced = np.maximum.accumulate(np.where(voiced[clock], clock, -1))
    frames = np.flatnonzero((last_voiced >= 0) & (clock - last_voiced <= MAX_REST_FRAMES))

    candidates = melody.candidates[frames].astype(np.float32)
    resting = ~voiced[frames]
    if melody.kind == Kind.RECORDING and candidates.shape[1] == 1:
        candidates = np.pad(candidates, ((0, 0), (0, 1)), constant_values=np.nan)
    # What a tracker guessed during a rest may be a soft note after all: it drops by one rank.
    candidates[resting, 1:] = candidates[resting, :-1]
    strengths = None
    if melody.strengths is not None:
        strengths = np.zeros_like(candidates)
        strengths[:, : melody.strengths.shape[1]] = melody.strengths[frames]
        strengths[resting, 1:] = strengths[resting, :-1]

    onsets = np.searchsorted(frames, np.rint(melody.notes["onset_s"] / FRAME_S))
    inside = onsets < len(frames)
    onsets, note_pitch = onsets[inside], melody.notes["pitch"][inside]
    # The note is held, not its last frame: a voice falls away as it stops.
    held = np.concatenate([candidates[:1, 0], note_pitch])
    candidates[resting, 0] = held[np.searchsorted(onsets, np.flatnonzero(resting), side="right")]
    return Contour(frames, candidates, resting, onsets, note_pitch, strengths)
