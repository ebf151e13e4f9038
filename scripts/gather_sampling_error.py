"""Write a basin's sampling errors."""

from snakemake.iocontainers import Snakemake

from riverflux.runtime import logs, store
from riverflux.sampling import designs, tables


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        found = store.gather_folders(job.input.parts)
        found["designs"] = designs.with_switched_off(
            tables.result("designs", found), store.read(job.input.indicators), job.params.designs
        )
        for name, path in job.output.items():
            store.write(tables.result(name, found, job.params.synthetic), path)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
