"""A hum that missed, over the song that was meant and over the song that won."""

import warnings
from pathlib import Path

from matplotlib.figure import Figure

from schemas.search import Match
from tools.terminal import plain


def draw_miss(path: Path, right: Match, winner: Match, *, title: str) -> None:
    figure = Figure(figsize=(9, 5.5), layout="constrained")
    figure.suptitle(plain(title), parse_math=False)
    panels = figure.subplots(2)
    for axes, role, match in zip(panels, ("Right", "Winner"), (right, winner), strict=True):
        overlay = match.overlay
        axes.plot(overlay.times_s, overlay.song_pitch, "_", color="0.7", mew=5, label="song")
        axes.plot(overlay.times_s, overlay.hum_pitch, color="C3", label="hum")
        fit = f"score {match.score:.2f}, tempo {match.tempo:.2f}"
        axes.set_title(f"{role}: {plain(match.title)} ({fit})", loc="left", parse_math=False)
        axes.set_ylabel("MIDI pitch")
    panels[0].legend(loc="upper right", ncols=2)
    panels[1].set_xlabel("Time in the song (s)")
    with warnings.catch_warnings():  # A title may be in a script that the default font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(path, dpi=90)
