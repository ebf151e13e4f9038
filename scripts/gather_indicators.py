"""Write a basin's indicators and flow distributions."""

from snakemake.iocontainers import Snakemake

from riverflux.runtime import logs, store
from riverflux.sampling import flows, tables


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        found = store.gather_folders(job.input.parts)
        found |= flows.compare(
            sites=store.gather(job.input.sites),
            discharge=store.read(job.input.discharge),
            sampled=tables.result("flow_distribution", found),
        )
        for name, path in job.output.items():
            store.write(tables.result(name, found, job.params.synthetic), path)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
