"""The mean size of outbreaks at each step, kept without storing any run's curve."""

import numpy as np

from spreadlab.base.arrays import Floats, Scores, lazy_zeros
from spreadlab.kernels.compiler import kernel
from spreadlab.outcomes.outbreaks import Outbreaks

NOTHING = np.empty(0)
"""What a kernel is handed in place of values or counts that are not wanted."""


def values_for_kernel(value: Scores | None) -> Floats:
    """Turn None into an empty array, so that a kernel compiles once for both cases.

    Args:
        value: A number for each node or arc, or None.

    Returns:
        A writable array of floats, which is empty for None.
    """
    return NOTHING if value is None else np.require(value, np.float64, ("C", "W"))


def new_growth(steps: int) -> Floats:
    """Make room for the curve of many runs. Rows that are never touched cost no memory.

    Args:
        steps: The most steps that can follow the start.

    Returns:
        An array for `record_growth` to write in, with a row for each step from 0.
    """
    return lazy_zeros((steps + 1, 2), np.float64)


@kernel(inline=True)
def record_growth(growth: Floats, step: int, before: float, after: float) -> None:
    """Record, in a kernel, that one run's size changed. A finished run needs no more entries.

    Args:
        growth: From `new_growth`.
        step: When it changed. The seeds are a change from 0 at step 0.
        before: The size before.
        after: The size after.
    """
    growth[step, 0] += after - before
    growth[step, 1] += (after - before) * (after + before)


def outbreaks_from(sizes: Floats, growth: Floats, last_step: int, valued: bool) -> Outbreaks:
    """Sum up recorded runs.

    Args:
        sizes: Each run's final size.
        growth: What `record_growth` wrote for these runs.
        last_step: Where the curve ends.
        valued: Whether sizes are summed values, and not whole numbers.

    Returns:
        The outbreaks, with their curve and its standard deviation.
    """
    mean, mean_square = np.cumsum(growth[: last_step + 1], axis=0).T / len(sizes)
    final = sizes if valued else sizes.astype(np.int64)
    return Outbreaks(final, mean, np.sqrt(np.maximum(mean_square - mean**2, 0)))
