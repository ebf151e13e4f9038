"""Write the trends of a batch of sites."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import store
from riverflux.trends.changes import estimate_trends


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        trends = estimate_trends(
            sites=store.read(job.input.sites),
            samples=store.read(job.input.samples),
            flow=store.read(job.input.flow),
            year_start_month=job.params.year_start_month,
            constituents=job.params.constituents,
            wrtds=job.params.wrtds,
            trends=job.params.trends,
            seed=job.params.seed,
            synthetic=job.params.synthetic,
        )
        store.write(trends.changes, job.output.changes)
        store.write(trends.by_year, job.output.by_year)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
