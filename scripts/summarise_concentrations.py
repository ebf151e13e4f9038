"""Write concentrations.csv."""

from snakemake.iocontainers import Snakemake

from riverflux.analysis import concentrations
from riverflux.runtime import extras, logs, outputs


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        sites, samples, constituents = outputs.read(job.input, "sites", "samples", "constituents")
        seasons, sums = job.params.seasons, job.params.sums
        if job.params.published and samples.empty:
            names = list(constituents["constituent"])
            table = extras.concentrations(job.params.published, sites, names, seasons, sums)
        else:
            table = concentrations.summarise(samples, constituents, seasons, sums)
        outputs.write({"concentrations": table}, job.output, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
