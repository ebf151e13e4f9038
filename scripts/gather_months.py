"""Write the monthly and the seasonal loads."""

from snakemake.iocontainers import Snakemake

from riverflux.loads.seasonal import seasonal_loads
from riverflux.runtime import logs, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        monthly = store.gather(job.input.parts)
        store.write(monthly, job.output.monthly)
        store.write(seasonal_loads(monthly, job.params.seasons), job.output.seasonal)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
