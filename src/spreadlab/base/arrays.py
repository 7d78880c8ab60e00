"""Names for the array types that cross interfaces."""

import math
import mmap
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Scores: TypeAlias = NDArray[np.float64]
"""One float per node, in node order."""

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.integer[Any]]

_LAZY_BYTES = 2**20


def read_only(values: ArrayLike, dtype: DTypeLike | None = None) -> NDArray[Any]:
    array = np.ascontiguousarray(values, dtype=dtype).view()
    array.flags.writeable = False
    return array


def lazy_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Zeros for working space of which a call usually touches only the start.

    For a large array NumPy may clear all of it, or 2 MB at each place that is touched. That can
    take longer than a batch of small outbreaks, so this takes ordinary pages from the system.
    """
    size = math.prod(shape) * np.dtype(dtype).itemsize
    if size < _LAZY_BYTES:
        return np.zeros(shape, dtype)
    return np.frombuffer(mmap.mmap(-1, size, access=mmap.ACCESS_COPY), dtype).reshape(shape)
