"""Run the rounds of a search on every shard of a collection, here or on a Dask cluster.

In: a `Request`. Out: for each round, the `ShardHits` of every shard.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
