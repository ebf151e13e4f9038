"""Write results/index.html."""

from pathlib import Path

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.report import page
from riverflux.results import store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        # Other configs may have written basins here too.
        found = sorted(Path(job.output[0]).parent.glob("*/summary.txt"))
        summaries = {path.parent.name: path.read_text(encoding="utf-8") for path in found}
        store.write_text(page.index(summaries), job.output[0])


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
