"""A publication's numbers beside ours."""

from riverflux.supplements import claims

RESULTS.append(lambda basin: ["reproduction.csv"] * ("claims" in basin["analysis"]))


def compared_tables(wildcards):
    basin = BASINS[wildcards.basin]
    names = ["concentrations", "yields", "yields_by_method", "reaches", "correlations"]
    names += ["regressions", "equations", "model_ranking", "predictions", "predictions_by_runoff"]
    names += ["oxygen", "ammonium_ratios"] * ("nitrogen" in basin["analysis"])
    names += ["runoff", "power_laws"] * has_time_series(basin)
    return [f"results/{wildcards.basin}/{name}.csv" for name in names]


rule compare_with_publication:
    """Set each printed number beside the computed one, with a verdict."""
    input:
        claims=lambda wildcards: claims.files(analysis("claims")(wildcards) or ""),
        sites=CLEAN + "/sites.parquet",
        tables=compared_tables,
    output:
        reproduction="results/{basin}/reproduction.csv",
    log:
        "results/{basin}/logs/compare_with_publication.log",
    conda:
        ENVIRONMENT
    params:
        library=LIBRARY,
        claims=analysis("claims"),
        has_time_series=lambda wildcards: has_time_series(BASINS[wildcards.basin]),
        synthetic=setting("synthetic"),
    script:
        "../../scripts/compare_with_publication.py"
