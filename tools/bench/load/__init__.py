"""A server under load.

In: queries and a number of clients. Out: throughput, latency and errors.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
