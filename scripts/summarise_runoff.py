"""Write the runoff and the power laws of a batch of sites."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import outputs
from riverflux.yields import means as yields
from riverflux.yields import runoff


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        sites, samples, flow = outputs.read(job.input, "sites", "samples", "flow")
        days = runoff.daily(flow, sites)
        sampled = runoff.sampled(yields.only(samples, job.params.constituents), days)
        tables = {
            "runoff": runoff.by_season(days, job.params.seasons, job.params.year_start_month),
            "power_laws": runoff.power_laws(sampled),
        }
        outputs.write(tables, job.output)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
