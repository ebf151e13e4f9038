"""Write the loads and the fitted models of a batch of sites."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.loads.daily import in_single_precision
from riverflux.results import work
from riverflux.stages.loads import estimate_loads


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        found = estimate_loads(work.Folders([job.params.batch]), job.params.settings)
        work.save(found | {"daily_loads": in_single_precision(found["daily_loads"])}, job)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
