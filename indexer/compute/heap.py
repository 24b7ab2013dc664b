"""Spare a search the page faults of its temporary arrays."""

import numpy as np

BLOCK_BYTES = 16 << 20
"""More than a search's arrays, and less than the 32 MB up to which glibc adapts."""


def keep_freed_memory() -> None:
    """glibc hands large blocks back to the system, until it has seen a larger one freed.

    Getting them anew is a tenth of a short search. Other allocators ignore this.
    """
    np.empty(BLOCK_BYTES, np.uint8)
