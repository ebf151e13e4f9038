"""Draw the figures of yields against their drivers."""

from snakemake.iocontainers import Snakemake

from riverflux.figures.comparison import drivers
from riverflux.jobs import logs
from riverflux.results import drawings, outputs


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        names = ("yields", "sites", "constituents", "residuals", "model_ranking")
        figures = drivers.draw(*outputs.read(job.input, *names), job.params.regressions)
        drawings.write(figures, job.output.folder, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
