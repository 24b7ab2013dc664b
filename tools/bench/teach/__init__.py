"""What teaching a hum does to later searches.

In: queries by several singers. Out: top-1 before and after, for taught songs and for the others.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
