"""Write the loads corrected for the bias of their sampling frequency."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import work
from riverflux.stages.sampling import correct_loads


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables = work.Folders(job.input.work)
        work.save(correct_loads(tables, job.params.settings), job)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
