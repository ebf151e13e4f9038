"""Write report.html."""

from snakemake.iocontainers import Snakemake

from riverflux.jobs import logs
from riverflux.report import brief, page
from riverflux.results import store, work
from riverflux.stages.report import collect_results


def main(job: Snakemake) -> None:
    with logs.to_file(job.log[0]):
        results = collect_results(
            work.Folders(job.input.work), job.params.settings, job.params.files
        )
        batches = (work.Folders([folder]) for folder in job.input.batches)
        store.write_text(page.render(results, batches), job.output.page)
        store.write_text(brief.summary(results), job.output.summary)
        store.write_text(brief.guide(results, job.params.results), job.output.guide)


if __name__ == "__main__":
    main(snakemake)  # noqa: F821 (Snakemake supplies the name)
