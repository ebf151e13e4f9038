import gc
import os

# Threads only get in the way of small matrices and parallel tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


def pytest_collection_finish():
    # Collecting garbage would walk all the imported libraries, again and again.
    gc.freeze()
    gc.set_threshold(50_000)
