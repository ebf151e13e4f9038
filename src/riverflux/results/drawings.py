"""Write figures, each as PNG and SVG beside a CSV of its numbers."""

from collections.abc import Iterable

from riverflux.core.names import file_name
from riverflux.core.tables import for_users
from riverflux.figures import style
from riverflux.results import store


def write(drawings: Iterable[style.Drawing], folder: store.PathLike, *, synthetic: bool) -> None:
    """Replace a folder with these figures. Pass a generator, so that one is in memory at a time."""
    with store.replacing(folder) as scratch:
        scratch.mkdir()
        for drawing in drawings:
            stem = scratch / file_name(drawing.name)
            if synthetic:
                style.mark_synthetic(drawing.figure)
            # Lay out once: left to itself, each save draws the figure twice.
            engine = drawing.figure.get_layout_engine()
            if engine is not None:
                engine.execute(drawing.figure)
                drawing.figure.set_layout_engine(None)
            drawing.figure.savefig(f"{stem}.png", pil_kwargs={"compress_level": 3})
            drawing.figure.savefig(f"{stem}.svg", metadata={"Date": None})
            store.write(for_users(drawing.numbers, synthetic), f"{stem}.csv")
