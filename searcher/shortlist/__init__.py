"""Guess where in the library a hum lies: its windows and shingles vote.

In: a hum's contour and the `Index`. Out: `Places`.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
