"""What a quiet run says at its end: the loads, the warnings that matter, and where the page is."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from riverflux.jobs import logs

# The lines of warnings that all basins share, and the least that each gets.
WARNINGS, LEAST_WARNINGS = 12, 3
DETAILED_BASINS = 4
# Input that was kept as it is, or put into other units, is listed in data_checks.csv.
_ROUTINE = ("Converted: ", "Kept: ", "Merged: ")


def lines(basins: Sequence[Path], targets: Sequence[str]) -> Iterator[str]:
    """Yield the lines for these basins' folders. Without `targets`, all results were made."""
    if targets:
        basins = [b for b in basins if any(b in Path(target).parents for target in targets)]
    with_page = [basin for basin in basins if (basin / "summary.txt").exists()]
    for basin in basins:
        if len(basins) <= DETAILED_BASINS:
            yield ""
            if targets or basin not in with_page:
                yield f"{basin.name}: the results are in {basin}"
            else:
                yield from (basin / "summary.txt").read_text(encoding="utf-8").splitlines()
            yield from _warnings(basin, max(WARNINGS // len(basins), LEAST_WARNINGS))
        elif count := len(_notices(basin)[0]):
            yield f"{basin.name}: {count} warnings, which its page and {basin / 'logs'} give"
    yield ""
    pages = [str(basin / "report.html") for basin in with_page[:DETAILED_BASINS]]
    for path in targets or pages:
        yield f"{'Made' if targets else 'Page'}: {Path(path).absolute()}"
    if len(with_page) > 1 and not targets:
        yield f"All basins: {(basins[0].parent / 'index.html').absolute()}"


def _notices(basin: Path) -> tuple[list[str], int]:
    found = list(dict.fromkeys(logs.warnings(basin / "logs")))
    grave = [text for text in found if not text.startswith(_ROUTINE)]
    return grave, len(found) - len(grave)


def _warnings(basin: Path, most: int) -> Iterator[str]:
    grave, routine = _notices(basin)
    yield from (f"  ! {text}" for text in grave[:most])
    if more := len(grave[most:]):
        yield f"  ! {more} more: see `riverflux check`, data_checks.csv and analysis_notes.csv"
    if routine:
        yield "  Some input was converted or merged: data_checks.csv lists it."
