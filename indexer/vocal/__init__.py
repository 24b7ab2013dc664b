"""Find the sung line in a mixed recording.

In: a sound file. Out: a `Piece`, whose melody has several candidate pitches in a frame.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
