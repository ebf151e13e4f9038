"""Draw the chosen sites' hydrographs, or their concentrations against flow."""

from snakemake.iocontainers import Snakemake

from riverflux.core.record import records
from riverflux.figures import sites as site_figures
from riverflux.figures.choice import sites_to_draw
from riverflux.jobs import logs
from riverflux.results import batch_files, drawings, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        chosen = sites_to_draw(store.read(job.input.all_sites)["site"], job.params.site_figures)
        sites, samples, flow = (
            batch_files.read_sites(paths, chosen)
            for paths in (job.input.sites, job.input.samples, job.input.flow)
        )
        series = records(sites, samples, flow, job.params.year_start_month, job.params.constituents)
        basis = store.read(job.input.constituents).set_index("constituent")["basis"].to_dict()
        figures = {
            "hydrograph": site_figures.hydrographs(series, flow, basis),
            "concentration_flow": site_figures.concentration_flow(series, basis),
        }[job.wildcards.kind]
        drawings.write(figures, job.output.figures, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
