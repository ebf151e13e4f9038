"""Write the chosen sites' daily flow and loads."""

from snakemake.iocontainers import Snakemake

from riverflux.core.marks import marked
from riverflux.core.names import file_name
from riverflux.figures.choice import sites_to_draw
from riverflux.jobs import logs
from riverflux.loads.daily import site_tables
from riverflux.results import batch_files, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        chosen = sites_to_draw(store.read(job.input.all_sites)["site"], job.params.site_figures)
        tables = site_tables(
            batch_files.read_sites(job.input.flow, chosen),
            batch_files.read_sites(job.input.loads, chosen),
        )
        files = {file_name(site): marked(table, job.params.synthetic) for site, table in tables}
        store.write_folder(files, job.output.folder, ".csv")


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
