"""Draw docs/images/rules.svg from Snakemake's own graph. Run it after `make run`, with Graphviz."""

import re
import subprocess
import sys
from pathlib import Path

CHAIN = (
    "ingest", "fill_gauges", "transfer_flow", "estimate_loads", "summarise_yields",
    "regress_yields", "describe_records", "simulate_design", "summarise_records",
    "summarise_sampling", "draw", "write_report",
)  # fmt: skip
# These only join or copy what other rules made.
UNSHOWN = {"all", "gather", "gather_folder", "write_daily_tables", "write_index", "write_workbook"}


def edges():
    command = [sys.executable, "-m", "snakemake", "--rulegraph", "dot", "--quiet", "all"]
    text = subprocess.check_output(command, text=True)
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', text))
    if missing := set(CHAIN) - set(names.values()):
        sys.exit(f"The graph lacks {sorted(missing)}. It is whole only after `make run`.")
    pairs = ((names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", text))
    return sorted(pair for pair in pairs if UNSHOWN.isdisjoint(pair))


def dot(pairs):
    lines = [
        "digraph { rankdir=TB; nodesep=0.15; ranksep=0.25; bgcolor=white",
        'node [shape=box, style=rounded, color="#B4BCC2", fontcolor="#52606B", fontname=sans]',
        'node [fontsize=9, height=0.25]; edge [color="#B4BCC2", arrowsize=0.6]',
        *(
            f'{name} [style="rounded,filled", color="#0072B2", fontcolor=white, fontsize=11]'
            for name in CHAIN
        ),
    ]
    for a, b in pairs:
        lines.append(f"{a} -> {b}" + (' [color="#0072B2", weight=9]' if {a, b} <= {*CHAIN} else ""))
    return "\n".join([*lines, "}"])


if __name__ == "__main__":
    # `tred` leaves out an edge that a longer path implies.
    reduced = subprocess.check_output(["tred"], input=dot(edges()), text=True)
    picture = Path(__file__).parent / "images/rules.svg"
    subprocess.run(["dot", "-Tsvg", "-o", picture], input=reduced, text=True, check=True)
