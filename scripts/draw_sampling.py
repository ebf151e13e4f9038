"""Draw the sampling errors and what they depend on."""

from pathlib import Path

from snakemake.iocontainers import Snakemake

from riverflux.figures import sampling
from riverflux.figures.choice import sites_to_draw
from riverflux.jobs import logs
from riverflux.results import batch_files, drawings, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        chosen = sites_to_draw(store.read(job.input.all_sites)["site"], job.params.site_figures)
        tables = {Path(path).stem: store.read(path) for path in job.input.tables}
        if job.input.sets:
            tables["flow_spread_sets"] = batch_files.read_sites(job.input.sets, chosen)
        figures = sampling.draw(tables, chosen)
        drawings.write(figures, job.output.figures, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
