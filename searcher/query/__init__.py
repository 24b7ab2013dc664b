"""Make a query ready to be matched.

In: sound, MIDI or a pitch file, and taps. Out: a `PitchTrack`, and from it a `Hum` in phrases.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
