"""Write report.html."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.report import page
from riverflux.report.results import Results
from riverflux.results import store, work


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        results = Results.of_tables(
            work.Folders(job.input.work), job.params.settings, job.params.files
        )
        batches = (work.Folders([folder]) for folder in job.input.batches)
        with store.replacing(job.output[0]) as scratch:
            scratch.write_bytes(page.render(results, batches).encode())


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
