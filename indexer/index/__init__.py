"""The files that a search reads: derived from the library, immutable, memory-mapped.

In: melodies. Out: their contours, shingles and windows, and the `Index` that holds them.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
