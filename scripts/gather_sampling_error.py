"""Write a basin's sampling errors."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import outputs, store
from riverflux.sampling import designs, tables


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        found = store.gather_folders(job.input.parts)
        found["designs"] = designs.with_switched_off(
            tables.result("designs", found), store.read(job.input.indicators), job.params.designs
        )
        results = {name: tables.result(name, found) for name, _ in job.output.items()}
        outputs.write(results, job.output, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
