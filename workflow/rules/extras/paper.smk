"""What the rerun of a paper needs: its analysis of nitrogen, and its numbers beside ours."""

from riverflux.supplements import claims

COMPARED = ("ingest", "summarise_runoff", "summarise_yields", "regress_yields", "relate_nitrogen")


def claim_files(basin):
    return claims.files(basin["analysis"]["claims"]) if "claims" in basin["analysis"] else []


rule relate_nitrogen:
    """Estimate the oxygen that nitrification takes, and set ammonium against nitrate."""
    input:
        user_files(supplements),
        work=work("ingest", "summarise_yields"),
    output:
        tables("oxygen", "ammonium_ratios"),
        work=directory(WORK + "/relate_nitrogen"),
    log:
        LOGS + "/relate_nitrogen.log",
    params:
        files=contents(supplements),
        **settings("analysis", "year_start_month"),
    resources:
        **needs(mem_mb=1000, minutes=5),
    script:
        "../../../scripts/relate_nitrogen.py"


rule compare_with_publication:
    """Set each printed number beside the computed one, with a verdict."""
    input:
        user_files(claim_files),
        work=work(*COMPARED),
    output:
        tables("reproduction"),
        work=directory(WORK + "/compare_with_publication"),
    log:
        LOGS + "/compare_with_publication.log",
    params:
        files=contents(claim_files),
        **settings("analysis", "samples"),
    resources:
        **needs(mem_mb=1000, minutes=5),
    script:
        "../../../scripts/compare_with_publication.py"
