"""Write oxygen.csv and ammonium_ratios.csv."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import work
from riverflux.stages.yields import relate_nitrogen


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables = work.Folders(job.input.work)
        work.save(relate_nitrogen(tables, job.params.settings), job)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
