"""Write a basin's clean tables and the list of what was done to its input."""

import logging

from snakemake.iocontainers import Snakemake

from riverflux.inputs.basin import read_basin
from riverflux.inputs.tables import summary
from riverflux.jobs import logs
from riverflux.results import store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables = read_basin(job.params.settings)
        for line in summary(tables):
            logging.getLogger("riverflux").warning("%s", line)
        store.write_all({job.output[name]: table for name, table in tables.items()})


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
