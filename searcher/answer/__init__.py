"""Put rankings into a user's terms. Nothing here searches.

In: the `Ranking` of each shard. Out: a `Match` for each of the best songs, with its probability.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
