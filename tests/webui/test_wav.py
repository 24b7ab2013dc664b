import io
import wave

import numpy as np
from hypothesis import given, strategies as st

from webui.wav import WavFile

RATE = 100
RAMP = np.arange(150)


def ramp_file():
    """A second and a half of sound in a file of two, whose samples count up and down."""

    def blocks_from(start_s):
        for first in range(round(start_s * RATE), len(RAMP), 7):
            yield np.array([RAMP, -RAMP], np.float32)[:, first : first + 7] / 0x7FFF

    return io.BufferedReader(WavFile(blocks_from, seconds=2, rate=RATE, channels=2), 5)


def test_it_is_a_wav_file_that_ends_in_silence():
    with wave.open(ramp_file()) as file:
        assert file.getparams()[:4] == (2, 2, RATE, 200)
        samples = np.frombuffer(file.readframes(999), "<i2").reshape(-1, 2)
    assert samples.tolist() == [[n, -n] for n in RAMP] + [[0, 0]] * 50


@given(st.lists(st.tuples(st.integers(0, 900), st.integers(0, 300)), max_size=5))
def test_any_stretch_is_that_of_the_whole(stretches):
    whole, file = ramp_file().read(), ramp_file()
    for start, size in stretches:
        file.seek(start)
        assert file.read(size) == whole[start : start + size]
