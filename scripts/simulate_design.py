"""Write the errors of one sampling design on a batch of sites."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import work
from riverflux.stages.sampling import simulate_design


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        batch = work.Folders([job.params.batch])
        work.save(simulate_design(batch, job.params.settings, job.wildcards.design), job)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
