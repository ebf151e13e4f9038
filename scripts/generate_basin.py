"""Write the input tables and the true loads of a synthetic basin."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import store
from riverflux.stages.synthetic import generate_basin


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        store.write_results(generate_basin(job.params.settings), job.output)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
