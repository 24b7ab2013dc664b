"""`hanauta listen`, with a stand-in for sounddevice that plays a synthetic hum."""

import builtins
import json
import sys
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

from tools.demo.library import ensure_demo_library
from tools.demo.synth import synthesise_hum
from tools.demo.tunes import demo_pieces
from tools.listening import listener, microphone

TUNE = demo_pieces()[0]
USB = {"name": "USB mic", "index": 1, "max_input_channels": 1, "default_samplerate": 16000.0}
SPEAKER = {"name": "Speaker", "index": 0, "max_input_channels": 0}


class PortAudioError(Exception):
    pass


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return ensure_demo_library(tmp_path_factory.mktemp("demo") / "library")


@pytest.fixture
def audio(monkeypatch):
    def query_devices(device=None, kind=None):
        if device and device not in USB["name"]:
            raise ValueError(device)
        return USB if kind else module.devices

    @contextmanager
    def stream(*, samplerate, blocksize, callback, **_):
        hum = synthesise_hum(TUNE.melodies[0].notes[:14], rate=samplerate, transpose=-5)
        for start in range(0, len(hum), blocksize):
            callback(hum[start : start + blocksize, None], blocksize, None, None)
        try:
            yield
        finally:
            module.closed = True

    module = SimpleNamespace(devices=[SPEAKER, USB], closed=False, PortAudioError=PortAudioError)
    module.query_devices, module.InputStream = query_devices, stream
    monkeypatch.setitem(sys.modules, "sounddevice", module)
    monkeypatch.setattr(microphone, "STALL_S", 0.01)
    return module


@pytest.fixture
def complaint(hanauta, library):
    def run(*args):
        result = hanauta("listen", "--library", library, *args)
        assert (result.exit_code, result.stdout) == (1, "")
        return result.stderr.splitlines()[-1]

    return run


def test_it_answers_as_search_does_and_lets_go_of_the_microphone(audio, hanauta, library):
    result = hanauta("listen", "--library", library, "--device", "USB", "--top", 2, "--json")
    answer = json.loads(result.stdout)
    assert (answer["query"], answer["confident"]) == ("microphone", True)
    assert [match["title"] == TUNE.title for match in answer["matches"]] == [True, False]
    assert answer["matches"][0]["transpose"] == pytest.approx(-5, abs=0.2)
    assert audio.closed


def test_ctrl_c_answers_from_what_was_heard(audio, hanauta, library, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(listener.Listener, "_make_guess", interrupt)
    assert f"this is {TUNE.title}" in hanauta("listen", "--library", library).stdout
    assert audio.closed


@pytest.mark.parametrize(
    ("error", "advice"), [(ImportError, "`listen` extra"), (OSError, "libportaudio2")]
)
def test_what_is_not_installed_is_named(error, advice, complaint, monkeypatch):
    def import_(name, *args, real=builtins.__import__, **options):
        if name == "sounddevice":
            raise error
        return real(name, *args, **options)

    monkeypatch.setattr(builtins, "__import__", import_)
    assert advice in complaint()


def test_a_device_that_cannot_be_used_gets_advice(audio, complaint):
    def busy(**_):
        raise PortAudioError("Device unavailable", -9985)

    assert complaint("--device", "pod") == "hanauta: pod: give --device one of these: 'USB mic'"
    audio.InputStream = busy
    assert "Device unavailable; close other programs" in complaint()
    audio.devices = [SPEAKER]
    assert "none was found; plug one in" in complaint()
