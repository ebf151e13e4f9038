"""Write a basin's clean tables, and the list of what was done to its input."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import work
from riverflux.stages.ingest import ingest


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        work.save(ingest(job.params.settings), job)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
