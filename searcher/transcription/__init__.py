"""Write a hum down: its notes, their names in the singer's key, their values and the bars.

In: a query, and taps. Out: a `Transcription`.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
