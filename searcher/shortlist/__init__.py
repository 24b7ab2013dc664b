"""Guess where in the library a hum lies: its windows and shingles look up their likes, and vote.

In: a hum's phrases and the `Index`. Out: `Candidates` for each phrase.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
