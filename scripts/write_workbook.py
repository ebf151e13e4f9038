"""Write tables.xlsx."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.report.results import Results
from riverflux.report.workbook import workbook
from riverflux.results import store, work


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        results = Results.of_tables(
            work.Folders(job.input.work), job.params.settings, job.params.files
        )
        with store.replacing(job.output[0]) as scratch:
            scratch.write_bytes(workbook(results))


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
