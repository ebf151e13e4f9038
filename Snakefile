"""riverflux: from flows and samples to loads, their drivers and their errors."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/synthetic.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/flow.smk"
include: "workflow/rules/loads.smk"
include: "workflow/rules/models.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/sampling.smk"
include: "workflow/rules/advice.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"


rule all:
    """Make every result of every basin."""
    default_target: True
    input:
        all_results(),
