"""Keep a library on disk: DuckDB, its migrations, the lock and the snapshots.

In: rows of sources, songs and melodies. Out: the same rows, and the newest `Index`.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
