"""Write the input tables and the true loads of a synthetic basin."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import store
from riverflux.supplements.scenario import generate_from_files


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables = generate_from_files(
            job.input.sites, job.input.concentrations, job.input.scenario, job.params.seed
        )
        for name, path in job.output.items():
            store.write(tables[name], path)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
