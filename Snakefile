"""riverflux: from flows and samples to loads, their drivers and their errors."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/targets.smk"
# The chain.
include: "workflow/rules/ingest.smk"
include: "workflow/rules/flow.smk"
include: "workflow/rules/loads.smk"
include: "workflow/rules/yields.smk"
include: "workflow/rules/sampling.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
# Beside it.
include: "workflow/rules/extras/synthetic.smk"
include: "workflow/rules/extras/trends.smk"
include: "workflow/rules/extras/sources.smk"
include: "workflow/rules/extras/advice.smk"
include: "workflow/rules/extras/paper.smk"
include: "workflow/rules/run.smk"


rule all:
    """Make every result of every basin."""
    default_target: True
    input:
        [path for name in BASINS for path in targets(name)],
        "results/index.html",
