"""Write the yields of the sites and of the reaches between them."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import outputs
from riverflux.yields import means as yields
from riverflux.yields import network


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        annual, sites, constituents = outputs.read(job.input, "annual", "sites", "constituents")
        tables = yields.site_yields(
            yields.only(annual, job.params.constituents),
            sites,
            constituents,
            method=job.params.method,
            years=job.params.years,
            max_donor_pct=job.params.max_donor_pct,
        )
        tables["reaches"] = network.reaches(tables["yields"], sites)
        outputs.write(tables, job.output, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
