"""Write where a basin's loads come from."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import work
from riverflux.stages.sources import attribute_sources


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        work.save(attribute_sources(work.Folders(job.input.work), job.params.settings), job)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
