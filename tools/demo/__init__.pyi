from .library import ensure_demo_library as ensure_demo_library
from .synth import MARGIN_S as MARGIN_S, synthesise_hum as synthesise_hum, wav_bytes as wav_bytes
from .tunes import (
    KEYS as KEYS,
    demo_pieces as demo_pieces,
    parse_notes as parse_notes,
    tunes_text as tunes_text,
)
