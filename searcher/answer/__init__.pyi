from .hits import ShardHits as ShardHits, hits_of as hits_of
from .merging import merge as merge
