"""Write loads.csv."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.loads import annual
from riverflux.results import store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        constituents = store.read(job.input.constituents)
        annual.require_sampled(job.params.constituents, constituents["constituent"])
        loads = annual.with_basis(store.gather(job.input.parts), constituents)
        store.write(loads, job.output.loads)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
