"""Lay a hum over passages of songs, by dynamic programming.

In: a `Hum` and `Places`. Out: `Alignments`, each with its path, key and cost.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
