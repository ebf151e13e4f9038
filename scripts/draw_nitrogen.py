"""Draw the figures of oxygen and ammonium."""

from snakemake.iocontainers import Snakemake

from riverflux.figures.river import nitrogen
from riverflux.jobs import logs
from riverflux.results import drawings, outputs


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        figures = nitrogen.draw(*outputs.read(job.input, "oxygen", "ammonium_ratios", "sites"))
        drawings.write(figures, job.output.folder, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
