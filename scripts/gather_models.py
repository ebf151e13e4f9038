"""Write the estimators' diagnostics."""

from snakemake.iocontainers import Snakemake

from riverflux.runtime import logs, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        store.write_folder(store.gather_folders(job.input.parts), job.output.folder, ".csv")


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
