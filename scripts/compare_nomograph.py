"""Write the nomograph's answers and its refit."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import outputs, store
from riverflux.sampling import relations, tables


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        found = relations.compare(**{name: store.read(path) for name, path in job.input.items()})
        results = {name: tables.result(name, found) for name, _ in job.output.items()}
        outputs.write(results, job.output, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
