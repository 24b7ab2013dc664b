"""Put a transcription on paper: keys, bars, beams and accidentals.

In: a `Transcription`. Out: MIDI, MusicXML, ABC, and the engraved staff as SVG or PDF.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
