from types import SimpleNamespace

import numpy as np
import pytest

from schemas.search import Match, Overlay, Version
from schemas.song import Song
from webui.replies import overlay_json

SONGS = {
    name: Song(name, "Tune", None, name, 60.0, audio=None if name == "score" else name)
    for name in ("score", "live", "studio")
}


@pytest.mark.parametrize(
    ("found", "melody", "placed", "played"),
    [
        ("studio", 0, {"live": 30.0}, ("studio", 10.0)),
        ("score", 0, {"live": None, "studio": 20.0}, ("studio", 20.0)),
        ("score", 0, {"live": None, "removed": 5.0}, None),
        ("studio", 1, {"live": 30.0}, ("live", 30.0)),
        ("studio", 1, {"score": 40.0}, ("studio", None)),
    ],
)
def test_a_match_leads_to_a_recording_in_which_the_hum_has_a_place(found, melody, placed, played):
    versions = tuple(Version(name, "Tune", None, name, at, at) for name, at in placed.items())
    overlay = Overlay(melody, *np.zeros((3, 2)))
    match = Match(found, "Tune", None, found, 0.9, 10.0, 18.0, 0, 1, overlay, versions=versions)
    recording = overlay_json(match, SimpleNamespace(song=SONGS.get))["recording"]
    assert (recording and (recording["song"]["id"], recording["start_s"])) == played
