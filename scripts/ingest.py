"""Write a basin's clean tables and the list of what was done to its input."""

import logging

from snakemake.iocontainers import Snakemake

from riverflux.ingest.tables import summary
from riverflux.reading.basin import read_basin
from riverflux.runtime import logs, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables = read_basin(job.params.settings)
        for line in summary(tables):
            logging.getLogger("riverflux").warning("%s", line)
        store.write_all({job.output[name]: table for name, table in tables.items()})


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
