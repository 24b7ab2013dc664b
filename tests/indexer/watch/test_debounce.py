import itertools
import threading
from types import SimpleNamespace

import psutil
import pytest

from indexer.watch import debounce, tree
from indexer.watch.events import Events, _is_on_network
from tests.indexer.music import write, write_tunes
from tests.indexer.watch.test_watcher import until


@pytest.mark.parametrize(
    ("reliable", "heard", "seconds"), [(True, True, 10), (False, False, 17), (True, False, 40)]
)
def test_a_large_tree_is_looked_at_on_an_event_or_else_in_time(
    folder, monkeypatch, reliable, heard, seconds
):
    """A look costs 0.1 s here, and the file is as fresh at each look as when it was written."""
    cpu_s = itertools.count(step=0.1)
    monkeypatch.setattr(debounce, "time", SimpleNamespace(thread_time=cpu_s.__next__, time=int))
    events = SimpleNamespace(reliable=reliable, take=lambda: heard)
    changes = debounce.Debouncer([str(folder)], events)
    changes.settled(0)
    [new] = write_tunes(folder, "elm")
    found = next(now for now in range(1, 100) if str(new) in changes.settled(now))
    assert seconds - 2 <= found <= seconds


def test_a_new_file_is_found_where_a_folder_keeps_no_times(folder, monkeypatch):
    stamp_of = tree.stamp_of
    monkeypatch.setattr(tree, "stamp_of", lambda p: (0, 0, 0) if p == str(folder) else stamp_of(p))
    files = tree.Tree([str(folder)])
    assert [len(files.look()) for _ in range(3)] == [3, 0, 0]
    [new] = write_tunes(folder, "elm")
    assert files.look() == [str(new)]


def test_a_change_in_a_local_folder_is_heard_of(folder):
    events, stop = Events([str(folder)]), threading.Event()
    listener = threading.Thread(target=events.listen, args=(stop,))
    listener.start()
    try:
        until(lambda: (write(folder / "elm.mid", b"") and events.take()) or stop.wait(0.4))
        assert events.reliable
    finally:
        stop.set()
        listener.join()
    assert not events.reliable


def test_a_folder_on_or_above_a_network_mount_is_known(tmp_path, monkeypatch):
    mounts = {"/": "ext4", str(tmp_path / "music" / "nas"): "nfs4"}
    listed = [SimpleNamespace(mountpoint=at, fstype=kind, opts="rw") for at, kind in mounts.items()]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: listed)
    folders = ["music", "music/nas/jazz", "music/local"]
    assert [_is_on_network(str(tmp_path / name)) for name in folders] == [True, True, False]
