"""Write tables.xlsx."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.report.workbook import workbook
from riverflux.results import store, work
from riverflux.stages.report import collect_results


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        results = collect_results(
            work.Folders(job.input.work), job.params.settings, job.params.files
        )
        with store.replacing(job.output[0]) as scratch:
            scratch.write_bytes(workbook(results))


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
