"""Write each batch of sites with its samples and daily flow."""

from snakemake.iocontainers import Snakemake

from riverflux.flow.batches import batch_tables
from riverflux.jobs import logs
from riverflux.results import batch_files, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        batches = batch_tables(
            sites=store.read(job.input.sites),
            gauges=store.read(job.input.gauges),
            gauge_flow=store.read(job.input.flow),
            readings=store.read(job.input.readings),
            samples=store.read(job.input.samples, categories=["site", "constituent"]),
            year_start_month=job.params.year_start_month,
            size=job.params.batch_size,
        )
        listing = batch_files.write(batches, job.output.batches.removesuffix(".parquet"))
        store.write(listing, job.output.batches)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
