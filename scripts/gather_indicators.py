"""Write a basin's indicators and flow distributions."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.results import outputs, store
from riverflux.sampling import flows, tables


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        found = store.gather_folders(job.input.parts)
        found |= flows.compare(
            sites=store.gather(job.input.sites),
            discharge=store.read(job.input.discharge),
            sampled=tables.result("flow_distribution", found),
        )
        results = {name: tables.result(name, found) for name, _ in job.output.items()}
        outputs.write(results, job.output, synthetic=job.params.synthetic)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
