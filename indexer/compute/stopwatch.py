"""Time the stages of a search."""

from time import perf_counter


class Stopwatch:
    def __init__(self) -> None:
        self.laps_ms: dict[str, float] = {}
        self._last = perf_counter()

    def lap(self, stage: str) -> None:
        """Add the time since the last lap to `stage`."""
        now = perf_counter()
        self.laps_ms[stage] = self.laps_ms.get(stage, 0) + 1000 * (now - self._last)
        self._last = now
