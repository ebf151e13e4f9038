"""Write the errors of one sampling design on a batch of sites."""

from snakemake.iocontainers import Snakemake

from riverflux.core.record import records
from riverflux.jobs import logs
from riverflux.results import store
from riverflux.sampling import tables
from riverflux.sampling.describe import readings_by_site
from riverflux.sampling.designs import simulate


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        batch = (store.read(job.input[name]) for name in ("sites", "samples", "flow"))
        series = records(
            *batch, job.params.year_start_month, job.params.constituents, job.params.seed
        )
        readings = readings_by_site(store.read(job.input.readings))
        found = simulate(
            series,
            job.wildcards.design,
            job.params.options,
            readings=readings,
            method_settings=job.params.method_settings,
        )
        store.write(tables.result("flow_spread_sets", found), job.output.sets)
        found.pop("flow_spread_sets", None)
        store.write_folder(found, job.output.tables, ".parquet")


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
