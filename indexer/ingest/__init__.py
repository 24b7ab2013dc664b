"""Import files in five stages: walk, plan, extract, commit, name.

In: paths, and an open `Catalog`. Out: songs in the catalog, and an `Outcome` for each file.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
