"""A transcription's notes as a piano roll, over the pitch curve that was sung."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from schemas.melody import hz_to_semitones
from schemas.transcription import Transcription, solfege_of
from searcher.notation import spell

SCALE = ("do", "re", "mi", "fa", "sol", "la", "ti")
INCHES_A_SECOND = 1.0
WIDTH_INCHES = (8, 60)


def draw_piano_roll(path: Path, transcription: Transcription) -> None:
    """The rows are the singer's own scale, so the curve is drawn in the singer's tuning."""
    notes, tonic, track = transcription.notes, transcription.tonic_pitch, transcription.track
    end_s = notes[-1].onset_s + notes[-1].duration_s
    width = float(np.clip(end_s * INCHES_A_SECOND, *WIDTH_INCHES))
    figure = Figure(figsize=(width, 5), layout="constrained")
    axes = figure.subplots()

    rows = range(min(note.pitch for note in notes) - 2, max(note.pitch for note in notes) + 3)
    named = [row for row in rows if solfege_of(row, tonic) in SCALE]
    for row in set(rows) - set(named):
        axes.axhspan(row - 0.5, row + 0.5, color="0.94", linewidth=0, zorder=0)
    axes.set_yticks(named, [f"{solfege_of(r, tonic)} {spell(r, tonic)}" for r in named])

    for label, colour, corrected in (("note", "#8fbce6", False), ("corrected", "#f5b062", True)):
        bars = [(n.pitch, n.duration_s, n.onset_s) for n in notes if n.corrected == corrected]
        if bars:
            pitch, duration_s, onset_s = np.transpose(bars)
            axes.barh(pitch, duration_s, left=onset_s, color=colour, edgecolor="white", label=label)
    for note in notes:
        middle_s = note.onset_s + note.duration_s / 2
        axes.text(middle_s, note.pitch + 0.55, f"{note.beats:.3g}", ha="center", fontsize=7)
    if track is not None:
        tuning = hz_to_semitones(transcription.tonic_hz) - tonic
        axes.plot(track.times_s, track.pitch - tuning, color="0.15", linewidth=1, label="sung")

    axes.set(xlabel="Time (s)", xlim=(0, end_s + 0.2), ylim=(rows[0] - 0.5, rows[-1] + 0.5))
    axes.set_title(transcription.summary, loc="left")
    figure.legend(loc="outside upper right", ncols=3, frameon=False)
    figure.savefig(path, dpi=100)
