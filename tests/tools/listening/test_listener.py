"""When to stop. The sound is synthetic and the answers are scripted."""

from itertools import chain, repeat

import numpy as np
import pytest

from schemas import Match, NoTuneError, SearchResult
from searcher.query import read_query, require_tune
from tools.demo.synth import synthesise_hum
from tools.demo.tunes import parse_notes
from tools.listening import listener
from tools.listening.meter import level_bar

RATE = 8000
FOUR_SECONDS = synthesise_hum(parse_notes("1 3 2 5 4 6 5 1"), noise_db=-50)[: 4 * RATE]


def quiet(seconds):
    return np.random.default_rng(0).normal(0, 0.002, round(seconds * RATE)).astype(np.float32)


def heard(*sounds, sure_of=()):
    """A listener that was fed until it was done. Its guesses are sure of these songs in turn."""
    script = chain(sure_of, repeat(None))

    def search(recording):
        require_tune(read_query(recording), recording.name)
        song = next(script)
        match = Match(song or "any", "", None, "", 0.5, 0, 1, 0, 1, None)
        return SearchResult(recording.name, song is not None, (match,), {})

    ear, samples = listener.Listener(search, RATE), np.concatenate(sounds)
    for start in range(0, len(samples), RATE // 5):
        if not ear.done:
            ear.hear(samples[start : start + RATE // 5])
    return ear


def test_it_stops_at_the_second_sure_guess_of_one_song():
    ear = heard(*[FOUR_SECONDS] * 3, sure_of=["ash", None, "ash", "elm", "elm", "oak"])
    assert ear.answer().matches[0].id == "elm"
    assert 5.5 < ear.seconds < 6.7


def test_it_waits_for_the_start_and_through_a_breath_but_not_past_the_end():
    ear = heard(quiet(4), FOUR_SECONDS, quiet(1.5), FOUR_SECONDS, quiet(9))
    assert ear.done and 15.7 < ear.seconds < 17.1
    assert not ear.answer().confident


def test_a_fridge_that_starts_does_not_keep_it_listening():
    fridge = 0.01 * np.sin(2 * np.pi * 173 * np.arange(8 * RATE) / RATE)
    assert heard(FOUR_SECONDS, fridge).seconds < 7.3


def test_it_listens_for_a_minute_at_most(monkeypatch):
    monkeypatch.setattr(listener, "GUESS_EVERY_S", 25)
    ear = heard(*[FOUR_SECONDS] * 16)
    assert (ear.done, ear.seconds) == (True, 60)


@pytest.mark.parametrize(("seconds", "cause"), [(0, "gave no sound"), (2, "silence or noise")])
def test_without_a_hum_the_answer_says_why(seconds, cause):
    with pytest.raises(NoTuneError, match=f"microphone: .*{cause}"):
        heard(quiet(seconds)).answer()


@pytest.mark.parametrize(("size", "cells"), [(0, 0), (0.001, 0), (0.01, 7), (0.1, 13), (2, 20)])
def test_the_bar_is_in_decibels(size, cells):
    assert level_bar(np.array([size, -size]) + 0.3) == "#" * cells + " " * (20 - cells)
