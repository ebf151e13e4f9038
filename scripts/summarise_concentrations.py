"""Write concentrations.csv."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import outputs
from riverflux.supplements import tables as extras


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables = outputs.read(job.input, "sites", "samples", "constituents")
        params = job.params
        table = extras.concentrations(params.published, *tables, params.seasons, params.sums)
        outputs.write({"concentrations": table}, job.output, synthetic=params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
