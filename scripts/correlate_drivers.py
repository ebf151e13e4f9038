"""Write correlations.csv."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import outputs
from riverflux.yields import comparison as drivers


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        yields, sites, summary = outputs.read(job.input, "yields", "sites", "concentrations")
        tables = drivers.correlate(
            yields, sites, summary, job.params.regressions, job.params.oxygen
        )
        outputs.write(tables, job.output, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
