import threading
from concurrent.futures import ThreadPoolExecutor

from indexer.compute.threads import searching, spread


@searching()
def stays_on_its_thread():
    return set(spread(lambda _: threading.get_ident(), range(4))) == {threading.get_ident()}


def test_a_search_spreads_its_work_only_while_it_is_alone():
    with searching(), ThreadPoolExecutor(1) as other:
        assert other.submit(stays_on_its_thread).result()
    assert not stays_on_its_thread()
