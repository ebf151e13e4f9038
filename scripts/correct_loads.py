"""Write the loads corrected for the bias of their sampling frequency."""

from snakemake.iocontainers import Snakemake

from riverflux.runtime import logs, store
from riverflux.sampling import correction, tables


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        found = correction.correct(
            loads=store.read(job.input.loads, correction.LOAD_COLUMNS),
            errors=store.read(job.input.errors),
            indicators=store.read(job.input.indicators),
            pilot_site=job.params.pilot_site,
        )
        for name, path in job.output.items():
            store.write(tables.result(name, found, job.params.synthetic), path)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
