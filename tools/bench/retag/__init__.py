"""What retagging recordings costs, against adding them.

In: a folder of recordings. Out: the CPU time of `add` before and after their tags have changed.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
