"""Write how a batch of sites meets its targets."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import work
from riverflux.stages.targets import assess_targets


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        batch = work.Folders([job.params.batch, *job.input.fits])
        work.save(assess_targets(batch, job.params.settings), job)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
