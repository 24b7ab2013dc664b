"""How well the sung line is found.

In: recordings with their true pitch. Out: accuracy and speed for each method.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
