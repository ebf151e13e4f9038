"""Write each method's error against the true loads."""

from pathlib import Path

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import work
from riverflux.stages.synthetic import score_methods


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables = work.Folders([*job.input.work, Path(job.input.truth).parent])
        work.save(score_methods(tables, job.params.settings), job)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
