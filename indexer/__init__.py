"""All that starts from a song: readers, pitch and vocal melody, the indexes, the library."""

from typing import TYPE_CHECKING

import lazy_loader

if TYPE_CHECKING:
    from indexer.library import Library

__all__ = ["Library"]

# Loaded on first use, so that a search does not pay for importing the database.
__getattr__, __dir__, _ = lazy_loader.attach(__name__, submod_attrs={"library": ["Library"]})
