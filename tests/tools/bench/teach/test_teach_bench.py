import json

from click.testing import CliRunner

from indexer import Library
from tools.bench.teach import command
from tools.demo.synth import synthesise_hum, wav_bytes
from tools.demo.tunes import demo_pieces, parse_notes


def test_a_tune_that_two_people_misremember_alike_is_gained(tmp_path):
    pieces = {f"{number}.mid": piece for number, piece in enumerate(demo_pieces()[:4])}
    Library(tmp_path / "library").add_pieces(pieces.items())
    stray = parse_notes("1 4 7 2 6 3 7 1 5 2 7 4 1 6")
    sung = {
        "low_1.wav": ("0.mid", stray),
        "high_1.wav": ("0.mid", stray),
        "low_2.wav": ("1.mid", pieces["1.mid"].melodies[0].notes[:16]),
    }
    for seed, (name, (_, notes)) in enumerate(sung.items()):
        hum = synthesise_hum(notes, transpose=-3 * seed, seed=seed)
        (tmp_path / name).write_bytes(wav_bytes(hum))
    rows = "".join(f"{name}\t{song}\n" for name, (song, _) in sung.items())
    (tmp_path / "queries.tsv").write_text("query\tsong\n" + rows)

    result = CliRunner().invoke(command, [str(tmp_path), f"--library={tmp_path}/library", "--json"])
    report = json.loads(result.stdout)
    taught, other = report["taught"], report["other"]
    assert (report["hums_taught"], taught["queries"], other["queries"]) == (1, 1, 1)
    assert (taught["confident_right_before"], taught["confident_right_after"]) == (0, 1)
    assert (other["top1_before"], other["top1_after"], other["lost"]) == (1, 1, 0)
