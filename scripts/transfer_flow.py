"""Write each batch of sites with its samples and daily flow."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import work
from riverflux.stages.flow import transfer_flow


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables = work.Folders(job.input.work, categories={"samples": ["site", "constituent"]})
        work.write_batches(transfer_flow(tables, job.params.settings), job.output.work)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
