"""Write the chosen sites' daily flow and loads."""

from snakemake.iocontainers import Snakemake

from riverflux.figures.choice import sites_to_draw
from riverflux.jobs import logs
from riverflux.results import store, work
from riverflux.stages.loads import daily_tables


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        basin = job.params.settings
        sites = sites_to_draw(work.Folders(job.input.work)["sites"]["site"], basin["site_figures"])
        found = daily_tables(work.Folders(job.input.work, sites=sites), basin)
        store.write_results(found, job.output, basin["synthetic"])


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
