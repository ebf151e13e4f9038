"""Write the indicators of a batch of sites."""

from snakemake.iocontainers import Snakemake

from riverflux.core.record import records
from riverflux.jobs import logs
from riverflux.results import store
from riverflux.sampling.describe import describe, readings_by_site


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        batch = (store.read(job.input[name]) for name in ("sites", "samples", "flow"))
        series = records(
            *batch, job.params.year_start_month, job.params.constituents, job.params.seed
        )
        readings = readings_by_site(store.read(job.input.readings))
        store.write_folder(describe(series, readings), job.output.tables, ".parquet")


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
