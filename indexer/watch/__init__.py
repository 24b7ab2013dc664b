"""Keep a library in step with some folders, from a process of low priority.

In: a library and folders. Out: `add` run whenever they have changed, and a state to show.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
