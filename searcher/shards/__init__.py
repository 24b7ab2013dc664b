"""Search each shard of a collection, here or on a cluster, in ever broader rounds.

In: a `Request`. Out: after each round, the `Findings` of every shard.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
