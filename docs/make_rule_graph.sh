#!/usr/bin/env bash
# Redraw docs/images/rules.svg. Run it in the project's root after `make run`. Needs Graphviz.
set -euo pipefail
{
    echo 'digraph { rankdir=LR; nodesep=0.12; ranksep=0.3; bgcolor=white'
    echo 'node [shape=box, style=rounded, color="#0072B2", fontname=sans, fontsize=10, height=0.3]'
    echo 'edge [color="#8C8C8C", arrowsize=0.6]'
    uv run snakemake --rulegraph |
        awk -F '[][" \t]+' '/label =/ { name[$2] = $5 }
            / -> / && name[$4] != "all" { print name[$2], "->", name[$4] }'
    # Snakemake's graph leaves out the checkpoint that makes the batches.
    echo 'fill_gauges -> split_batches -> { estimate_loads describe_records simulate_design advise'
    echo 'summarise_runoff gather_daily_flow draw_records draw_runoff } }'
} | tred | dot -Tsvg >docs/images/rules.svg
