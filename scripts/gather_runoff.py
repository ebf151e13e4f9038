"""Write runoff.csv and power_laws.csv."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import outputs, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables = {name: store.gather(job.input[name]) for name in ("runoff", "power_laws")}
        outputs.write(tables, job.output, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
