"""Write report.html."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.report import page
from riverflux.results import report_files, store


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        results = report_files.read(job.params.settings, job.input.tables, job.input.sources)
        samples, flow = map(store.read, job.input.samples), map(store.read, job.input.flow)
        text = page.render(results, zip(samples, flow, strict=True))
        with store.replacing(job.output.page) as scratch:
            scratch.write_bytes(text.encode())


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
