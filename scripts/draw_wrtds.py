"""Draw the WRTDS fits of the chosen sites."""

from collections.abc import Iterator

from snakemake.iocontainers import Snakemake

from riverflux.core.record import Record, records
from riverflux.figures import choice, wrtds
from riverflux.jobs import logs
from riverflux.results import drawings, store


def chosen_records(job: Snakemake) -> Iterator[Record]:
    """Read one batch at a time, and only those that hold a chosen site."""
    chosen = choice.sites_to_draw(store.read(job.input.all_sites)["site"], job.params.site_figures)
    for path, samples, flow in zip(job.input.sites, job.input.samples, job.input.flow, strict=True):
        sites = store.read(path)
        sites = sites[sites["site"].isin(chosen)]
        if len(sites):
            tables = sites, store.read(samples), store.read(flow)
            yield from records(*tables, job.params.year_start_month, job.params.constituents)


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables = [store.read(job.input[name]) for name in ("loads", "by_year", "changes")]
        figures = (
            drawing
            for record in chosen_records(job)
            for drawing in wrtds.drawings(record, job.params.wrtds, *tables)
        )
        drawings.write(figures, job.output.folder, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
