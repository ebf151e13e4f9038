"""Write the loads of a batch of sites."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.loads import daily
from riverflux.loads.annual import estimate_loads
from riverflux.results import store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        loads = estimate_loads(
            sites=store.read(job.input.sites),
            samples=store.read(job.input.samples),
            flow=store.read(job.input.flow),
            methods=job.params.methods,
            method_settings=job.params.method_settings,
            constituents=job.params.constituents,
            year_start_month=job.params.year_start_month,
            seed=job.params.seed,
            synthetic=job.params.synthetic,
        )
        store.write(loads.annual, job.output.annual)
        store.write(loads.monthly, job.output.monthly)
        store.write(daily.in_single_precision(loads.packed_days), job.output.daily)
        store.write_folder(loads.models, job.output.models, ".parquet")


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
