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
    ("found", "is_placed", "placed", "played"),
    [
        ("studio", True, {"live": 30.0}, ("studio", 10.0)),
        ("score", True, {"live": None, "studio": 20.0}, ("studio", 20.0)),
        ("score", True, {"live": None, "removed": 5.0}, None),
        ("studio", False, {"live": 30.0}, ("live", 30.0)),
        ("studio", False, {"score": 40.0}, ("studio", None)),
    ],
)
def test_a_match_leads_to_a_recording_in_which_the_hum_has_a_place(
    found, is_placed, placed, played
):
    versions = tuple(Version(name, "Tune", None, name, at, at) for name, at in placed.items())
    overlay = Overlay(1, *np.zeros((3, 2)))
    match = Match(
        found,
        "Tune",
        None,
        found,
        0.9,
        10.0,
        18.0,
        0,
        1,
        overlay,
        versions=versions,
        placed=is_placed,
    )
    recording = overlay_json(match, SimpleNamespace(song=SONGS.get))["recording"]
    assert (recording and (recording["song"]["id"], recording["start_s"])) == played
