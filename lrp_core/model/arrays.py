"""Array types shared by the model and the solvers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def frozen(values: Any, dtype: Any = float) -> Array:
    """Return a read-only array, so that scenarios and results can be shared between threads."""
    array = np.asarray(values, dtype=dtype)
    array.flags.writeable = False
    return array
