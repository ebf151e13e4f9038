"""Write reproduction.csv."""

import logging
from pathlib import Path

from snakemake.iocontainers import Snakemake

from riverflux.core.errors import InputError
from riverflux.jobs import logs
from riverflux.reproduction import ledger
from riverflux.results import outputs, store
from riverflux.supplements import claims
from riverflux.supplements import tables as extras


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        path = job.params.claims
        if path is None:
            raise InputError("reproduction.csv needs the setting analysis.claims.")
        content = claims.load(path)
        printed = claims.printed_tables(content, path)
        tables = {Path(one).stem: store.read(one) for one in [job.input.sites, *job.input.tables]}
        tables |= claims.lookups(content, path)
        with extras.blaming(path):
            table = ledger.compare(
                content, printed, tables, has_time_series=job.params.has_time_series
            )
        outputs.write({"reproduction": table}, job.output, synthetic=job.params.synthetic)
        logging.getLogger("riverflux").info(
            "%s: %s.", job.output.reproduction, ledger.tally(table), extra={"progress": True}
        )


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
