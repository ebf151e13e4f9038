"""Write daily_flow.parquet."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        store.join_parquet(map(store.read, job.input.parts), job.output.table)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
