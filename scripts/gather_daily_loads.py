"""Write daily_loads.parquet."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.loads import daily
from riverflux.results import store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        parts = (daily.unpack(store.read(path)) for path in job.input.parts)
        store.join_parquet(parts, job.output.table)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
