"""Import files in stages: walk, plan, scan, extract, commit, prune, name. See `pipeline`.

In: a library's folder, and paths. Out: songs in the library, and an `Outcome` for each file.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
