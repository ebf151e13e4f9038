"""Write docs/config.md from the schemas: uv run python docs/make_config_reference.py"""

from pathlib import Path

import yaml

from riverflux.config import schema

PAGE = Path(__file__).with_name("config.md")
INTRODUCTION = """\
# Config reference

<!-- Made by make_config_reference.py from workflow/schemas/. Edit those. -->

A config is a YAML file. A basin needs only `sites`, `gauges`, `discharge` and `samples`; or `sites`
and `yields`; or `sources.reaches` and `sources.loads`. Paths are relative to the folder that you
run in. An unknown key is an error. Names stay as written, so `01589300` needs no quotes.

```yaml
seed: 1
basins:
  my_river:
    sites: data/sites.csv
    gauges: data/gauges.csv
    discharge: data/discharge.csv
    samples: data/samples_*.xlsx
    sums: {DIN: [NO3, NO2, NH4]}
    year_start_month: 10
```

In a folder's name, a character that is unsafe in a path becomes `~` and its code: the basin `a/b`
has the folder `results/a~2Fb/`. In the tables below, `a.b` is the key `b` inside `a`, or in each
entry if `a` is a list.
"""
# Each stage's schema file, its heading, and the page that explains it.
STAGES = {
    "ingest": ("Input", "inputs.md"),
    "loads": ("Flow and loads", "methods.md"),
    "models": ("WRTDS and LOADEST", "agency-methods.md"),
    "sensors": ("Sensors", "sensors.md"),
    "trends": ("Trends and targets", "trends.md"),
    "analysis": ("Comparing sites", "analysis.md"),
    "sources": ("Sources and retention", "sources.md"),
    "sampling": ("Sampling error", "sampling-error.md"),
    "advice": ("Sampling advice", "advice.md"),
    "report": ("The page", "report.md"),
    "synthetic": ("Generated data", "methods.md#the-synthetic-basin"),
}
KINDS = {"array": "list", "object": "mapping", "string": "text", "integer": "whole number"}


def written(value):
    text = yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=999)
    return text.strip()[1:-1]


def values(rule):
    if "anyOf" in rule:
        return ", ".join(dict.fromkeys(map(values, rule["anyOf"])))
    if "enum" in rule or "const" in rule:
        return ", ".join(f"`{written(value)}`" for value in rule.get("enum", [rule.get("const")]))
    if rule.get("type") == "boolean":
        return "`true`, `false`"
    kind = KINDS.get(rule["type"], rule["type"])
    bounds = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
    limits = " and ".join(f"{sign} {rule[key]:,}" for key, sign in bounds.items() if key in rule)
    return f"{kind} {limits}".strip()


def inner_keys(rule):
    options = [*rule.get("anyOf", []), *([rule["items"]] if "items" in rule else [])]
    found = dict(rule.get("properties", {}))
    for option in options:
        found |= inner_keys(option)
    return found


def rows(keys, prefix=""):
    for key, rule in keys.items():
        default = rule.get("default", {})
        shown = "" if default in ({}, []) else f"`{written(default)}`"
        meaning = rule["description"].replace("|", "\\|")
        yield f"| `{prefix}{key}` | {values(rule)} | {shown} | {meaning} |"
        # A table's entry repeats the keys of `read`, which are listed once.
        if "path" not in (inner := inner_keys(rule)) and key != "basins":
            yield from rows(inner, f"{prefix}{key}.")


def page():
    header = ["| Key | Values | Default | Meaning |", "|---|---|---|---|"]
    lines = [INTRODUCTION, "## The top level", "", *header, *rows(schema.whole()["properties"])]
    folder = PAGE.parents[1] / "workflow/schemas"
    stages = {path.name.split(".")[0]: path for path in folder.glob("*.schema.yaml")}
    for stage in sorted(set(stages) - {"config"}, key=list(STAGES).index):
        title, explained = STAGES[stage]
        keys = yaml.safe_load(stages[stage].read_bytes())["properties"]
        lines += ["", f"## {title}", "", f"Keys of a basin. [More]({explained})", ""]
        lines += [*header, *rows(keys)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
