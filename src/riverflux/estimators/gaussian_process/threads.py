"""Keep the linear algebra on one thread.

The matrices are small, so more threads only cost time. They would also change the last digits with
the number of cores.
"""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController


@cache
def _controller() -> ThreadpoolController:
    # SciPy brings a BLAS of its own, which is found only once it is loaded.
    importlib.import_module("scipy.linalg")
    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    with _controller().limit(limits=1, user_api="blas"):
        yield
