"""Draw the chosen sites' annual loads."""

from snakemake.iocontainers import Snakemake

from riverflux.figures import sites as site_figures
from riverflux.figures.choice import sites_to_draw
from riverflux.jobs import logs
from riverflux.results import drawings, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        chosen = sites_to_draw(store.read(job.input.all_sites)["site"], job.params.site_figures)
        figures = site_figures.annual_loads(store.read(job.input.loads), chosen)
        drawings.write(figures, job.output.figures, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
