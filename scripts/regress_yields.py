"""Write the correlations, the regressions, their diagnostics and their predictions."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import work
from riverflux.stages.yields import regress_yields


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables = work.Folders(job.input.work)
        work.save(regress_yields(tables, job.params.settings), job)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
