"""Recall against latency.

In: queries with their right songs, and a library. Out: a summary, and a record of each query.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
