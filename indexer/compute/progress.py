"""How long jobs tell their caller how far they are."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with the name of a stage, the number of its items done, and their total."""


def silent(stage: str, done: int, total: int) -> None:
    """The `Progress` of a caller who does not ask."""
