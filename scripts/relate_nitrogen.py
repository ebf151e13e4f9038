"""Write oxygen.csv and ammonium_ratios.csv."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import outputs
from riverflux.supplements import tables as extras
from riverflux.yields import nitrogen


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        names = ("concentrations", "sites", "samples", "constituents")
        summary, sites, samples, constituents = outputs.read(job.input, *names)
        species, rivers = job.params.nitrogen or {}, extras.rivers(job.params.rivers)
        nitrogen.check(summary, species)
        chosen = nitrogen.in_years(samples, job.params.years, job.params.year_start_month)
        own_years = nitrogen.summary_of(chosen, constituents) if len(samples) else summary
        tables = {
            "oxygen": nitrogen.oxygen(own_years, sites, species, chosen),
            "ammonium_ratios": nitrogen.ammonium_ratios(summary, sites, species, rivers),
        }
        outputs.write(tables, job.output, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
