"""Write a basin's indicators and flow distributions."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import work
from riverflux.stages.sampling import summarise_records


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables = work.Folders(job.input.work)
        work.save(summarise_records(tables, job.params.settings), job)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
