"""Write figures, each as PNG and SVG beside a CSV of its numbers."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from riverflux.core.names import file_name
from riverflux.core.tables import for_users
from riverflux.figures import rendering, style
from riverflux.results import store


def write(drawings: Iterable[style.Drawing], folder: store.PathLike, *, synthetic: bool) -> None:
    """Replace a folder with these figures. Pass a generator, so that one is in memory at a time."""
    with store.replacing(folder) as scratch, _collector_paused():
        scratch.mkdir()
        for drawing in drawings:
            stem = scratch / file_name(drawing.name)
            if synthetic:
                style.mark_synthetic(drawing.figure)
            for suffix, content in zip(
                ("png", "svg"), rendering.files(drawing.figure), strict=True
            ):
                Path(f"{stem}.{suffix}").write_bytes(content)
            store.write(for_users(drawing.numbers, synthetic), f"{stem}.csv")
            gc.collect()


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A figure is thousands of objects, which the collector would go through many times over."""
    was_on = gc.isenabled()
    gc.disable()
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
        if was_on:
            gc.enable()
