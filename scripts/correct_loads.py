"""Write the loads corrected for the bias of their sampling frequency."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import outputs, store
from riverflux.sampling import correction, tables


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        found = correction.correct(
            loads=store.read(job.input.loads, correction.LOAD_COLUMNS),
            errors=store.read(job.input.errors),
            indicators=store.read(job.input.indicators),
            pilot_site=job.params.pilot_site,
        )
        results = {name: tables.result(name, found) for name, _ in job.output.items()}
        outputs.write(results, job.output, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
