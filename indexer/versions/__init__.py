"""Recognise versions of one song by their melody, whatever the key, tempo, name or format.

In: an `Index`. Out: links between pairs of its songs, and the groups that links and rulings make.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
