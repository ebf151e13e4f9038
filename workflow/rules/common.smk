"""The config, and the helpers that every stage's rules use."""

import re
import sys
from pathlib import Path

from riverflux.config import installation
from riverflux.config import load as config_file
from riverflux.config.load import has_time_series
from riverflux.core.errors import InputError
from riverflux.estimators import registry
from riverflux.jobs import launch
from riverflux.results import store


def read_basins():
    """Read the config file here: Snakemake's own reader takes 01573000 for an octal number."""
    overrides = dict(workflow.config_settings.config)
    given = list(workflow.overwrite_configfiles or [])
    path = overrides.pop("file", given[-1] if given else "config/config.yaml")
    try:
        if len(given) > 1:
            raise InputError("Give one config file. It may hold any number of basins.")
        return config_file.load(path, overrides)
    except InputError as error:
        sys.exit(f"error: {error}")


BASINS = read_basins()
LIBRARY = installation.library_hash()
ENVIRONMENT = str(Path(workflow.basedir) / "environment.yml")

CLEAN = "results/{basin}/work/clean"
BATCH = "results/{basin}/work/batches/{batch}"

# Each stage adds a function from a basin's settings to its results, below results/<basin>/.
RESULTS = []

launch.prepare()


onstart:
    launch.begin([f"results/{folder}" for folder in BASINS])


onsuccess:
    launch.succeed()


wildcard_constraints:
    basin="|".join(map(re.escape, BASINS)),
    batch="[0-9a-f]+",


def all_results():
    return [
        f"results/{folder}/{result}"
        for folder, basin in BASINS.items()
        for stage in RESULTS
        for result in stage(basin)
    ]


def setting(key):
    """Pass one of a basin's settings to a rule, so that no other setting reruns it."""
    return lambda wildcards: BASINS[wildcards.basin].get(key)


def batches(pattern):
    """Expand a path that holds {basin} and {batch} over a basin's batches of sites."""

    def paths(wildcards):
        listing = checkpoints.split_batches.get(basin=wildcards.basin).output.batches
        names = dict.fromkeys(store.read(listing)["batch"])
        return [pattern.format(basin=wildcards.basin, batch=name) for name in names]

    return paths
