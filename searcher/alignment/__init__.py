"""Lay a phrase over passages of songs by dynamic time warping (DTW), coarsely and then finely.

In: a `Proposal` of candidates. Out: `Alignments`, each with its path, key and cost.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
