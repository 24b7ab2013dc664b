"""How well hums are written down.

In: hums with their intended notes. Out: accuracy of pitches and note values.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
