"""Whether a change helped.

In: the records of two runs. Out: the queries that moved, and how sure the difference is.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
