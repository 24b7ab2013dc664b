"""Read written music: each format's reader gives parts, and `tune` finds the tune in them.

In: a score file. Out: a `Piece` for each tune that it holds.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
