"""The metre, upbeat and tempo that a user may fix, where the guess would be wrong."""

from dataclasses import dataclass
from typing import Self

from schemas.errors import InputError
from schemas.metre import QUARTER, Metre, ticks

TEMPOS = (20, 400)
"""Beats a minute."""
UPBEAT_STEP = 0.25
"""Quarter notes: no shorter value than a sixteenth note is found in a hum."""


@dataclass(frozen=True)
class Constraints:
    """None leaves a thing to be guessed."""

    metre: Metre | None = None
    upbeat: int | None = None
    """In ticks."""
    tempo: float | None = None
    """Beats a minute, as a tempo mark counts them."""

    @classmethod
    def checked(cls, *, metre: str | None, upbeat: float | None, tempo: float | None) -> Self:
        """From a user's terms, in which `upbeat` is in quarter notes."""
        if metre is not None and metre not in tuple(Metre):
            raise InputError("metre", f"must be one of {', '.join(Metre)}")
        if tempo is not None and not TEMPOS[0] <= tempo <= TEMPOS[1]:
            raise InputError("tempo", f"must be from {TEMPOS[0]} to {TEMPOS[1]} beats a minute")
        bar = Metre(metre or Metre.FOUR_FOUR).bar / QUARTER
        if upbeat is not None and not (0 <= upbeat < bar and upbeat % UPBEAT_STEP == 0):
            steps = f"in steps of {UPBEAT_STEP}"
            raise InputError(
                "upbeat", f"must be from 0 to {bar - UPBEAT_STEP} quarter notes, {steps}"
            )
        return cls(
            Metre(metre) if metre else None, None if upbeat is None else ticks(upbeat), tempo
        )
