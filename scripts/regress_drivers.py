"""Write the regressions, their diagnostics and their predictions."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import outputs
from riverflux.supplements import tables as extras
from riverflux.yields import comparison as drivers


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        yields, sites, constituents = outputs.read(job.input, "yields", "sites", "constituents")
        tables = drivers.regress(
            yields,
            sites,
            job.params.regressions,
            constituents=constituents,
            published=extras.equations(job.params.equations),
            catchments=extras.catchments(job.params.catchments),
            replicates=job.params.replicates,
            seed=job.params.seed,
        )
        outputs.write(tables, job.output, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
