"""Read the three files that describe a synthetic basin."""

import pandas as pd
import yaml

from riverflux.config import installation, schema, text
from riverflux.inputs.basin import read_table
from riverflux.results.store import PathLike
from riverflux.synthetic import basin


def generate_from_files(
    sites: PathLike, concentrations: PathLike, scenario: PathLike, seed: int
) -> dict[str, pd.DataFrame]:
    schema_file = installation.workflow_folder() / "workflow/schemas/scenario.yaml"
    rules = yaml.safe_load(schema_file.read_bytes())
    settings = schema.typed(text.read_yaml(str(scenario)), rules)
    schema.refuse(list(schema.problems(settings, rules)), str(scenario))
    return basin.generate(
        read_table(str(sites), text=["site", "gauge", "group"], numbers=["area_km2", "runoff_mm"]),
        read_table(
            str(concentrations),
            text=["site", "first_sample", "last_sample"],
            numbers=basin.columns_needed(settings),
        ),
        settings,
        seed,
    )
