"""Rerank the fine alignments, and combine them into a log-likelihood ratio for each song.

In: `FineAlignments` of each phrase. Out: a `Ranking` of songs, and where else to look in them.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
