"""Write trends.csv and trends_by_year.csv."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        store.write(store.gather(job.input.changes), job.output.changes)
        store.write(store.gather(job.input.by_year), job.output.by_year)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
