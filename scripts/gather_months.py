"""Write the monthly and the seasonal loads."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.loads.seasonal import seasonal_loads
from riverflux.results import outputs, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        monthly = store.gather(job.input.parts)
        tables = {"monthly": monthly, "seasonal": seasonal_loads(monthly, job.params.seasons)}
        outputs.write(tables, job.output, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
