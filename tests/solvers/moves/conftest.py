import numba
import numpy as np
import pytest


@pytest.fixture(autouse=True)
def uncompiled():
    """Python can call the kernels' inner functions only while nothing is compiled."""
    if not numba.config.DISABLE_JIT:
        pytest.skip("needs NUMBA_DISABLE_JIT=1")
    with np.errstate(all="ignore"):  # as in a kernel
        yield
