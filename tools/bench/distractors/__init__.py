"""Grow a library for measuring at scale.

In: a count and a seed. Out: synthetic tunes in a library.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
