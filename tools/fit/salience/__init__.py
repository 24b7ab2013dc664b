"""Fit the network that finds the sung pitches in a stereo mix.

In: recordings of lone voices, music without voices, and MIDI files. Out: an ONNX file.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
