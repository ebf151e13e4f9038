"""Write the sampling advice for a batch of sites."""

from snakemake.iocontainers import Snakemake

from riverflux.advice.tables import advise
from riverflux.core.record import records
from riverflux.jobs import logs
from riverflux.results import store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        series = records(
            sites=store.read(job.input.sites),
            samples=store.read(job.input.samples),
            flow=store.read(job.input.flow),
            year_start_month=job.params.year_start_month,
            constituents=job.params.constituents,
            seed=job.params.seed,
        )
        advice = advise(series, job.params.settings)
        store.write(advice.by_interval, job.output.by_interval)
        store.write(advice.summary, job.output.summary)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
