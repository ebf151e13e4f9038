"""Draw one folder of figures."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import drawings, work
from riverflux.stages.figures import FIGURES, detailed_sites


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        basin = job.params.settings
        sites = detailed_sites(work.Folders(job.input.work), basin)
        figures = FIGURES[job.wildcards.kind](work.Folders(job.input.work, sites=sites), basin)
        drawings.write(figures, job.output[0], synthetic=basin["synthetic"])


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
