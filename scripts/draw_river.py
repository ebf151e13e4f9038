"""Draw the network and the profiles along it."""

from snakemake.iocontainers import Snakemake

from riverflux.figures.river import profiles
from riverflux.jobs import logs
from riverflux.results import drawings, outputs


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables = outputs.read(job.input, "yields", "concentrations", "sites", "constituents")
        figures = profiles.draw(*tables, job.params.oxygen)
        drawings.write(figures, job.output.folder, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
