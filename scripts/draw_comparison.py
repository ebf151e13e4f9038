"""Draw the sites beside equations and other rivers."""

from snakemake.iocontainers import Snakemake

from riverflux.figures.comparison import equations
from riverflux.jobs import logs
from riverflux.results import drawings, outputs
from riverflux.supplements import tables as extras


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        names = ("yields", "sites", "constituents", "regressions", "predictions_by_runoff")
        figures = equations.draw(
            *outputs.read(job.input, *names),
            equations=extras.equations(job.params.equations),
            rivers=extras.rivers(job.params.rivers),
            catchments=extras.catchments(job.params.catchments),
        )
        drawings.write(figures, job.output.folder, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
