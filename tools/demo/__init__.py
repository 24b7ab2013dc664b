"""The built-in tunes.

In: nothing. Out: a library of them, and synthetic hums to search it with.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
