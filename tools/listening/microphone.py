"""Sound from an input device, through PortAudio."""

import queue
from collections.abc import Generator
from contextlib import suppress
from typing import Any

import numpy as np

from schemas.errors import InputError
from schemas.melody import Floats

NAME = "microphone"
"""What answers and messages call it."""

BLOCK_S = 0.05
"""Short enough for a level meter to look alive."""
STALL_S = 3.0
"""A device that gives nothing for this long has been unplugged."""

OR_A_FILE = "or record a file and give it to `hanauta search`"


class Microphone:
    """The system's default input, or the one whose name holds the words of `device`."""

    def __init__(self, device: str | None = None) -> None:
        self._audio = _import_sounddevice()
        inputs = [found for found in self._audio.query_devices() if found["max_input_channels"]]
        if not inputs:
            raise InputError(NAME, f"none was found; plug one in, {OR_A_FILE}")
        try:
            chosen = self._audio.query_devices(device, "input")
        except (ValueError, self._audio.PortAudioError):
            names = ", ".join(repr(found["name"]) for found in inputs)
            raise InputError(device or NAME, f"give --device one of these: {names}") from None
        self._index = chosen["index"]
        self.rate = round(chosen["default_samplerate"])

    def blocks(self) -> Generator[Floats]:
        """Mono samples as they come. A slow caller misses none, and gets a longer block next."""
        waiting: queue.SimpleQueue[Floats] = queue.SimpleQueue()
        try:
            with (
                self._audio.InputStream(
                    device=self._index,
                    samplerate=self.rate,
                    channels=1,
                    dtype="float32",
                    blocksize=round(BLOCK_S * self.rate),
                    callback=lambda block, *_: waiting.put(block[:, 0].copy()),
                ),
                suppress(queue.Empty),
            ):
                while True:
                    first = waiting.get(timeout=STALL_S)
                    yield np.concatenate([first, *(waiting.get() for _ in range(waiting.qsize()))])
        except self._audio.PortAudioError as error:
            remedy = f"close other programs that use it, {OR_A_FILE}"
            raise InputError(NAME, f"{error.args[0]}; {remedy}") from error


def _import_sounddevice() -> Any:
    try:
        import sounddevice
    except ImportError:
        remedy = "install Hanauta with its `listen` extra (pip install sounddevice)"
        raise InputError(NAME, f"to record, {remedy}, {OR_A_FILE}") from None
    except OSError:
        remedy = "install PortAudio (apt install libportaudio2)"
        raise InputError(NAME, f"to record, {remedy}, {OR_A_FILE}") from None
    return sounddevice
