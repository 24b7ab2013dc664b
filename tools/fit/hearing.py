"""Fit the network that hears notes in a voice: `python -m tools.fit.hearing DATA`.

It learns from the hums of IOACAS, from the odd singers' hums of the odd songs of MIR-QBSH, and
from some synthesised ones, which keep it honest on cleaner sound than those corpora have.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import click
import numpy as np
import torch

from indexer.sound import RATE, onset_evidence, split_notes, track_pitch
from schemas.melody import Floats, PitchTrack
from searcher.transcription import MODELS, SLIP, frame_features, held_pitch
from tools.bench.search import read_queries
from tools.bench.transcribe import folk_songs, half_of, perform
from tools.demo import MARGIN_S, synthesise_hum
from tools.fit.convolutions import Network, seeded
from tools.fit.meant_notes import Labelled, label_hums

SEED = 0
STEPS, BATCH, FRAMES = 4_000, 16, 320
WIDTH, DEPTH = 32, 5
SYNTHESISED = 120
COPIES = 4
"""Of each hum: itself, and others that are faster or slower and have deeper or shallower dips."""
ONSET_WEIGHT = 1.5
"""Of a note's onset in the loss, against its pitch."""
BLUR = (0.08, 0.22, 0.4, 0.22, 0.08)
"""How an onset is shared among the frames about it: the labels are no more exact."""
WRONG_NOTE = 2.5
"""Semitones from its aim, beyond which a note is taken to be another one, and teaches no pitch."""


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    """DATA holds mir-qbsh and ioacas."""
    random = seeded(SEED)
    qbsh, ioacas = data / "mir-qbsh", data / "ioacas"
    hums = [
        *label_hums(qbsh / "songs", half_of(qbsh, singers="odd", songs="odd")),
        *label_hums(ioacas / "songs", {query.path: query.song for query in read_queries(ioacas)}),
        *synthesised(random),
    ]
    fit(hums, random).save(MODELS / "hearing.npz")


def synthesised(random: np.random.Generator) -> Iterator[Labelled]:
    songs = folk_songs(held_out=False)
    for number in random.choice(len(songs), SYNTHESISED):
        notes = perform(songs[number], 8, random).notes
        notes["pitch"] += random.uniform(50, 70) - notes["pitch"].mean()
        vibrato, noise_db = random.random() ** 2, random.uniform(-60, -25)
        track = track_pitch(synthesise_hum(notes, rate=RATE, vibrato=vibrato, noise_db=noise_db))
        voiced = np.flatnonzero(track.voiced)
        starts = np.searchsorted(voiced, np.rint((notes["onset_s"] + MARGIN_S) / track.hop_s))
        yield Labelled(track, voiced[np.minimum(starts, len(voiced) - 1)], notes["pitch"])


def fit(hums: Sequence[Labelled], random: np.random.Generator) -> Network:
    copies = [_varied(hum, random) if copy else hum for hum in hums for copy in range(COPIES)]
    tables = [torch.from_numpy(_table(hum)) for hum in copies]
    lengths = np.array([len(table) for table in tables])
    network = Network(tables[0].shape[1] - 5, 4, width=WIDTH, depth=DEPTH)

    def loss() -> torch.Tensor:
        drawn = random.choice(len(tables), BATCH, p=np.sqrt(lengths) / np.sqrt(lengths).sum())
        firsts = random.integers(-FRAMES // 4, np.maximum(lengths[drawn] - 3 * FRAMES // 4, 1))
        cuts = [tables[n][max(f, 0) : f + FRAMES] for n, f in zip(drawn, firsts, strict=True)]
        return _loss(network, torch.nn.utils.rnn.pad_sequence(cuts, batch_first=True))

    network.fit(loss, STEPS)
    return network


def _varied(hum: Labelled, random: np.random.Generator) -> Labelled:
    track, speed = hum.track, random.uniform(0.8, 1.25)
    assert track.loudness_db is not None
    times = np.arange(0, len(track.voiced) - 1, speed)
    frames = np.rint(times).astype(int)
    loudness_db = np.interp(times, np.arange(len(track.voiced)), track.loudness_db)
    loudness_db *= random.uniform(0.7, 1.3)
    track = PitchTrack(track.hop_s, track.candidates[frames], track.voiced[frames], loudness_db)
    return replace(hum, track=track, starts=np.searchsorted(frames, hum.starts))


def _table(hum: Labelled) -> Floats:
    """A row a frame: the onset, its weight, the note's number, its error, voicing, the features."""
    track = hum.track
    evidence, pitch = onset_evidence(track), held_pitch(track)
    onsets, number, error = np.zeros((3, len(pitch)))
    pieces = np.split(np.arange(len(pitch)), hum.starts)[1:]
    for note, (frames, aim) in enumerate(zip(pieces, hum.aims, strict=True), start=1):
        if len(frames := frames[track.voiced[frames]]):
            middle = np.median(pitch[frames])
            onsets[frames[0]], number[frames] = 1, note * (abs(middle - aim) < WRONG_NOTE)
            error[frames] = np.clip(pitch[frames], middle - SLIP, middle + SLIP) - aim
    # An onset's share of the silent frames before it stays on the voiced ones.
    blurred = np.convolve(onsets / np.convolve(track.voiced, BLUR, "same").clip(0.1), BLUR, "same")
    # A clear onset that the score lacks, on the pitch that it has, is an added syllable.
    added = (evidence > 1.5) & (blurred == 0) & (np.abs(np.roll(error, -5)) < 1)
    weight = track.voiced & (np.convolve(added, BLUR, "same") == 0)
    features = frame_features(track, split_notes(track, evidence), evidence)
    columns = [blurred.clip(0, 1), weight, number, error, np.ones(len(pitch)), features]
    return np.column_stack(columns).astype(np.float32)


def _loss(network: Network, batch: torch.Tensor) -> torch.Tensor:
    onsets, onset_weight, number, error, present = batch[..., :5].unbind(2)
    onset, correction, weight, log_spread = network(batch[..., 5:], present).unbind(2)
    onset_loss = torch.nn.functional.binary_cross_entropy_with_logits(
        onset, onsets, onset_weight, reduction="sum"
    )
    rows = number > 0
    notes, note = (number + 1000 * torch.arange(BATCH)[:, None])[rows].unique(return_inverse=True)
    share = weight[rows].clamp(-8, 8).exp()
    terms = torch.stack([share, share * (error + correction)[rows], share * log_spread[rows]], 1)
    total, miss, spread = torch.zeros(len(notes), 3).index_add(0, note, terms).unbind(1)
    spread = (spread / total).clamp(min=np.log(0.12))
    pitch_loss = 2.5 * torch.log1p((miss / total / spread.exp()) ** 2 / 4) + spread
    return (ONSET_WEIGHT * onset_loss + pitch_loss.sum()) / len(notes)


if __name__ == "__main__":
    main()
