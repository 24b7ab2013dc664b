"""Weigh the evidence for each song, and say how far to believe the first.

In: the `Places` of each phrase. Out: a `Match` for each of the best songs.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
