"""The one way that inner loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# These flags let LLVM vectorise sums and selects, yet keep NaN and infinity meaningful.
RELAXED_MATH = {"reassoc", "contract", "nsz", "arcp"}


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and release the GIL while running."""
    compile_ = numba.njit(cache=True, nogil=True, error_model="numpy", fastmath=RELAXED_MATH)
    return cast(Function, compile_(function))
