"""Draw the sampling advice."""

from snakemake.iocontainers import Snakemake

from riverflux.figures import advice
from riverflux.jobs import logs
from riverflux.results import drawings, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        figures = advice.drawings(store.read(job.input.by_interval), store.read(job.input.summary))
        drawings.write(figures, job.output.folder, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
