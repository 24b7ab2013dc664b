"""Whatever happens to the files, what a person said about some music is kept, and applies to it."""

import io
import itertools
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import mido
import pytest
from hypothesis import Phase, settings, strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from indexer import Library
from indexer.store import Collection
from schemas import InputError
from tests.indexer.ingest.recordings import read_quickly, recording
from tests.indexer.music import hum, midi, write

SUFFIXES = {"ash": ".wav", "birch": ".wav", "cedar": ".mid", "elm": ".mid"}
tunes = st.sampled_from(list(SUFFIXES))
picks = st.integers(0, 9)
places = st.sampled_from(["a", "b", "c", "deep/a", "deep/d"])


def content(tune, title):
    if SUFFIXES[tune] == ".wav":
        return recording(tune, title=title)
    score = mido.MidiFile(file=io.BytesIO(midi(tune)))
    score.tracks[0].insert(0, mido.MetaMessage("track_name", name=title))
    score.save(file=(data := io.BytesIO()))
    return data.getvalue()


class Household(RuleBasedStateMachine):
    """Each file is titled after its tune, so a song's first notes need not be asked for."""

    shards = None

    def __init__(self):
        super().__init__()
        self.home = Path(tempfile.mkdtemp()).resolve()
        self.folder, self.library = self.home / "music", Library(self.home / "library")
        self.files, self.broken, self.retags = {}, set(), itertools.count()
        self.hums, self.named, self.joined = {}, set(), set()

    def teardown(self):
        shutil.rmtree(self.home)

    @initialize()
    def begin(self):
        write(self.folder / "anchor.mid", midi("anchor"))
        for tune in SUFFIXES:
            self._put(self.folder / (tune + SUFFIXES[tune]), tune, content(tune, tune))
        self.add(prune=False)
        self.teach("ash")
        self.name("cedar")

    # What happens to files

    @rule(pick=picks, place=places, retag=st.booleans())
    def move(self, pick, place, retag):
        for path in self._pick(pick, self.files):
            target, is_broken = self.folder / (place + path.suffix), path in self.broken
            tune, data = self._take(path)
            self._put(target, tune, self._retagged(tune) if retag else data)
            self.broken |= {target} if is_broken and not retag else set()

    @rule(pick=picks, place=places)
    def copy(self, pick, place):
        """In shards, only a copy that comes as it is and after its original is known for one."""
        for path in self._pick(pick, self.files.keys() - self.broken):
            if self.shards:
                self.add(prune=False)
            self._put(self.folder / (place + path.suffix), self.files[path], path.read_bytes())
            if self.shards:
                self.add(prune=False)

    @rule(pick=picks)
    def retag_or_mend(self, pick):
        for path in self._pick(pick, self.broken or self.files):
            self._put(path, self.files[path], self._retagged(self.files[path]))

    @rule(pick=picks)
    def break_file(self, pick):
        for path in self._pick(pick, self.files):
            self.broken.add(write(path, b"no music"))

    @rule(pick=picks)
    def delete(self, pick):
        for path in self._pick(pick, self.files):
            self._take(path)

    @rule(tune=tunes, place=places)
    def come_back(self, tune, place):
        if tune not in self.files.values():
            self._put(self.folder / (place + SUFFIXES[tune]), tune, self._retagged(tune))

    # What a person says

    @rule(tune=tunes)
    def teach(self, tune):
        for song in self._songs_of(tune)[:1]:
            self.hums[self.library.teach(song.id, hum(f"a hum of {tune}"))] = tune

    @rule(tune=tunes)
    def name(self, tune):
        for song in self._songs_of(tune)[-1:]:
            names = write(self.home / "names.csv", f"id,artist\n{song.id},Given {tune}".encode())
            assert not self.library.add(metadata=names).failed
            self.named.add(tune)

    @rule(tune=tunes, other=tunes)
    def join(self, tune, other):
        if tune != other and self._songs_of(tune) and self._songs_of(other):
            with suppress(InputError):  # They lie in different shards.
                self.library.join([self._songs_of(each)[0].id for each in (tune, other)])
                self.joined.add((tune, other))

    # The rule

    @rule(prune=st.booleans())
    def add(self, prune):
        report = self.library.add(self.folder, prune=prune, shards=self.shards)
        assert {Path(outcome.subject) for outcome in report.failed} <= self.broken
        if prune:
            self._check_that_all_applies()

    @rule()
    def prune(self):
        self.add(prune=True)

    @invariant()
    def no_hum_is_lost(self):
        assert {hum.id for hum in self.library.hums()} == self.hums.keys()

    def _check_that_all_applies(self):
        listed = [Path(song.source) for song in self.library.songs() if song.title != "anchor"]
        assert len(set(listed)) == len(listed)
        assert self.files.keys() - self.broken <= set(listed) <= self.files.keys()
        there = {tune for path, tune in self.files.items() if path not in self.broken}
        collection = Collection([self.library.path])
        for taught in (one for one in self.library.hums() if self.hums[one.id] in there):
            assert taught.song in [song.id for song in self._songs_of(self.hums[taught.id])]
            assert len(collection.notes(taught.song, 1))
        for tune in self.named & there:
            assert f"Given {tune}" in [song.artist for song in self._songs_of(tune)]
        for pair in filter(there.issuperset, self.joined):
            one, other = ({song.group for song in self._songs_of(tune)} for tune in pair)
            assert one & other

    def _songs_of(self, tune):
        return [song for song in self.library.songs() if song.title.split()[0] == tune]

    def _retagged(self, tune):
        return content(tune, f"{tune} take {next(self.retags)}")

    def _pick(self, pick, paths):
        return [sorted(paths)[pick % len(paths)]] if paths else []

    def _put(self, path, tune, data):
        self.files[write(path, data)] = tune
        self.broken.discard(path)

    def _take(self, path):
        data = path.read_bytes()
        path.unlink()
        self.broken.discard(path)
        return self.files.pop(path), data


@pytest.mark.parametrize(("shards", "examples"), [(None, 5), (2, 3)])
def test_nothing_that_a_person_said_is_lost(shards, examples, monkeypatch):
    read_quickly(monkeypatch)
    monkeypatch.setattr(Household, "shards", shards)
    quick = settings(max_examples=examples, stateful_step_count=25, phases=[Phase.generate])
    run_state_machine_as_test(Household, settings=quick)
