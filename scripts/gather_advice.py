"""Write advice.csv and advice_summary.csv."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        store.write(store.gather(job.input.by_interval), job.output.by_interval)
        store.write(store.gather(job.input.summary), job.output.summary)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
