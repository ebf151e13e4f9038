"""Write the estimators' diagnostics."""

from snakemake.iocontainers import Snakemake

from riverflux.core.marks import marked
from riverflux.jobs import logs
from riverflux.results import store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        found = store.gather_folders(job.input.parts)
        tables = {name: marked(table, job.params.synthetic) for name, table in found.items()}
        store.write_folder(tables, job.output.folder, ".csv")


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
