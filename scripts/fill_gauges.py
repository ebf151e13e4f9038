"""Write the gauges' filled daily flow and their donors' skill."""

from snakemake.iocontainers import Snakemake

from riverflux.flow.filling import fill_gauges
from riverflux.jobs import logs
from riverflux.results import outputs, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        flow, donors = fill_gauges(
            sites=store.read(job.input.sites),
            gauges=store.read(job.input.gauges),
            discharge=store.read(job.input.discharge, categories=["gauge"]),
            samples=store.read(job.input.samples, ["site", "date"], categories=["site"]),
            year_start_month=job.params.year_start_month,
            donors=job.params.donors,
        )
        store.write(flow, job.output.flow)
        outputs.write({"donors": donors}, job.output, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
