"""Hear one voice: decode, denoise, track its pitch and cut that into notes.

In: a sound file. Out: samples and tags, a `PitchTrack`, a `Melody`.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
