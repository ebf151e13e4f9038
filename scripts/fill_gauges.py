"""Write the gauges' filled daily flow and their donors' skill."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import work
from riverflux.stages.flow import fill_gauges


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        long = {"discharge": ["gauge"], "samples": ["site", "constituent"]}
        tables = work.Folders(job.input.work, categories=long)
        work.save(fill_gauges(tables, job.params.settings), job)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
