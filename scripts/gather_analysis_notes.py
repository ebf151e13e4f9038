"""Write analysis_notes.csv, and show its gravest entries."""

import logging

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import store
from riverflux.yields import notes


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        table = notes.join([store.read(path) for path in job.input.parts])
        for line in notes.warnings(table):
            logging.getLogger("riverflux").warning("%s: %s", job.wildcards.basin, line)
        store.write(table, job.output.notes)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
