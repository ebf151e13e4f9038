"""Write the trends of a batch of sites."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import work
from riverflux.stages.trends import estimate_trends


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        batch = work.Folders([job.params.batch, *job.input.fits])
        work.save(estimate_trends(batch, job.params.settings), job)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
