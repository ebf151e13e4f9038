"""Write one result out of the batches' parts."""

from pathlib import Path

from snakemake.iocontainers import Snakemake

from riverflux.core.tables import for_users
from riverflux.jobs import logs
from riverflux.loads.daily import unpack
from riverflux.results import store, work


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        tables, path = work.Folders(job.input.work), Path(job.output[0])
        synthetic = job.params.settings["synthetic"]
        if path.suffix == ".parquet":
            # Too long to hold at once. Series of days are stored packed, a series to a row.
            parts = (
                unpack(part) if "first_day" in part else part for part in tables.parts(path.stem)
            )
            store.join_parquet((for_users(part, synthetic) for part in parts), path)
        else:
            store.write_results(tables, [path], synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
