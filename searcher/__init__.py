"""All that starts from a hum: the query, the shortlist, alignment, ranking and transcription."""

from typing import TYPE_CHECKING

import lazy_loader

if TYPE_CHECKING:
    from searcher.engine import Searcher
    from searcher.notation import (
        moved_to_c,
        moved_to_easy_key,
        to_abc,
        to_midi,
        to_musicxml,
        to_pdf,
        to_svg,
    )
    from searcher.transcription import transcribe

__all__ = [
    "Searcher",
    "moved_to_c",
    "moved_to_easy_key",
    "to_abc",
    "to_midi",
    "to_musicxml",
    "to_pdf",
    "to_svg",
    "transcribe",
]

# Loaded on first use, so that neither job pays for the other's imports.
__getattr__, __dir__, _ = lazy_loader.attach(
    __name__,
    submod_attrs={
        "engine": ["Searcher"],
        "notation": [
            "moved_to_c",
            "moved_to_easy_key",
            "to_abc",
            "to_midi",
            "to_musicxml",
            "to_pdf",
            "to_svg",
        ],
        "transcription": ["transcribe"],
    },
)
