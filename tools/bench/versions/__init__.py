"""How well versions of one song are recognised.

In: a library of files named `Artist/Title.mid`. Out: versions grouped, groups mixed, and the cost.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
