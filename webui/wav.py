"""Sound that is made on demand, as a WAV file that can be read from any byte.

Every browser plays WAV, and a byte's place tells its time. So a player can seek in a recording
that is converted as it streams, as it would in a file.
"""

import io
import struct
from collections.abc import Callable, Generator
from typing import Any

import numpy as np

from schemas.melody import Floats

Blocks = Generator[Floats, None, None]
"""Each of shape (channels, samples). A single channel is copied to all."""

SAMPLE_BYTES = 2
FULL_SCALE = 0x7FFF
HEADER = struct.Struct("<4sI8sIHHIIHH4sI")
PCM, FORMAT_BYTES = 1, 16


class WavFile(io.RawIOBase):
    """`blocks_from(start_s)` gives the sound from there on. If it ends early, silence follows."""

    def __init__(
        self, blocks_from: Callable[[float], Blocks], *, seconds: float, rate: int, channels: int
    ) -> None:
        self._blocks_from, self._rate, self._channels = blocks_from, rate, channels
        self._frame_bytes = frame_bytes = channels * SAMPLE_BYTES
        data_bytes = round(seconds * rate) * frame_bytes
        self.size = HEADER.size + data_bytes
        form = (PCM, channels, rate, rate * frame_bytes, frame_bytes, 8 * SAMPLE_BYTES)
        self._header = HEADER.pack(
            b"RIFF", self.size - 8, b"WAVEfmt ", FORMAT_BYTES, *form, b"data", data_bytes
        )
        self._position = 0
        self._blocks: Blocks | None = None
        self._ready = memoryview(b"")

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._position, self.size)[whence]
        if position != self._position:
            self._stop()
            self._position = position
        return position

    def readinto(self, buffer: Any) -> int:
        wanted = min(len(buffer), self.size - self._position)
        if wanted <= 0:
            return 0
        self._ready = self._ready or self._more()
        count = min(wanted, len(self._ready))
        buffer[:count], self._ready = self._ready[:count], self._ready[count:]
        self._position += count
        return count

    def close(self) -> None:
        self._stop()
        super().close()

    def _more(self) -> memoryview:
        if self._position < HEADER.size:
            return memoryview(self._header)[self._position :]
        frame, surplus = divmod(self._position - HEADER.size, self._frame_bytes)
        self._blocks = self._blocks or self._blocks_from(frame / self._rate)
        silence = np.zeros((1, self._rate), np.float32)
        block = next((block for block in self._blocks if block.size), silence)
        samples = np.rint(np.clip(block, -1, 1) * FULL_SCALE).astype("<i2")
        frames = np.broadcast_to(samples, (self._channels, samples.shape[1])).T
        return memoryview(frames.tobytes())[surplus:]

    def _stop(self) -> None:
        if self._blocks is not None:
            self._blocks.close()
        self._blocks, self._ready = None, memoryview(b"")
