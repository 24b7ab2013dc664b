"""Ways to run work: compiled kernels, threads, worker processes, a Dask cluster.

In: a function and its arguments. Out: its result, its timings and its progress.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
