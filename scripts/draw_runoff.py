"""Draw chosen sites' concentrations and yields against runoff."""

from snakemake.iocontainers import Snakemake

from riverflux.figures.river import runoff
from riverflux.jobs import logs
from riverflux.results import batch_files, drawings, outputs
from riverflux.yields import means as yields
from riverflux.yields.runoff import chosen_sites


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        sites, constituents = outputs.read(job.input, "sites", "constituents")
        columns = job.params.runoff_sites or []
        chosen = chosen_sites(columns, sites)
        samples = yields.only(
            batch_files.read_sites(job.input.samples, chosen), job.params.constituents
        )
        flow = batch_files.read_sites(job.input.flow, chosen)
        figures = runoff.draw(samples, flow, sites, constituents, columns)
        drawings.write(figures, job.output.folder, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
