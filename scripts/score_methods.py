"""Write and draw each method's error against the true loads."""

from snakemake.iocontainers import Snakemake

from riverflux.figures import true_error
from riverflux.jobs import logs
from riverflux.results import drawings, outputs, store
from riverflux.synthetic import scoring


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        errors = scoring.true_errors(
            loads=store.read(job.input.loads),
            true_daily=store.read(job.input.truth),
            sums=job.params.sums,
            year_start_month=job.params.year_start_month,
        )
        tables = {"errors": errors, "summary": scoring.summarise(errors)}
        outputs.write(tables, job.output, synthetic=True)
        drawings.write(true_error.draw(errors), job.output.figures, synthetic=True)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
