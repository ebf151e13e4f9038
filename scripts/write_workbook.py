"""Write tables.xlsx."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.report.workbook import workbook
from riverflux.results import report_files, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        results = report_files.read(job.params.settings, job.input.tables, job.input.sources)
        with store.replacing(job.output.workbook) as scratch:
            scratch.write_bytes(workbook(results))


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
