"""The config, and the words that the rules are written in."""

import re
import sys
from pathlib import Path
from types import SimpleNamespace

from snakemake.io import apply_wildcards

from riverflux.config import installation, load
from riverflux.core.errors import InputError
from riverflux.core.settings import has_sites, has_sources, has_time_series
from riverflux.estimators import registry
from riverflux.jobs import content, launch


def read_basins():
    """Read the config file here: Snakemake's own reader takes 01573000 for an octal number."""
    overrides = dict(workflow.config_settings.config)
    given = list(workflow.overwrite_configfiles or [])
    path = overrides.pop("file", given[-1] if given else "config/config.yaml")
    try:
        if len(given) > 1:
            raise InputError("Give one config file. It may hold any number of basins.")
        return load.load(path, overrides)
    except InputError as error:
        sys.exit(f"error: {error}")


BASINS = read_basins()
RESULTS = "results/{basin}"
WORK = RESULTS + "/work"
LOGS = RESULTS + "/logs"
launch.prepare()
# Snakemake notices a change only against its own records. If they are lost, this file is new.
RECORDS = launch.stamp("records")
# A batch is named after its content, so its age says nothing.
BATCHES = [ancient(WORK + "/transfer_flow"), RECORDS]
# The settings that shape a `Record`.
RECORD = ("constituents", "sums", "year_start_month", "seed", "surrogates", "readings")
# The parts of the library that no number rests on.
PRESENTATION = ("api", "cli", "figures", "report", "stages/figures.py")


wildcard_constraints:
    basin="|".join(map(re.escape, BASINS)),
    batch="[0-9a-f]+-[0-9a-f]+",


def settings(*keys, without=PRESENTATION):
    """Give a job these settings and no others, so that only they and the library rerun it."""
    keys = ("name", "synthetic", *keys)
    return {
        "settings": lambda wildcards: {key: BASINS[wildcards.basin][key] for key in keys},
        "library": installation.library_hash(*without),
    }


def needs(mem_mb, minutes):
    """Ask a cluster for memory and time, and for twice as much on a second try."""
    return {
        "mem_mb": lambda wildcards, attempt: attempt * mem_mb,
        "runtime": lambda wildcards, attempt: attempt * minutes,
    }


def filled(pattern, **wildcards):
    return apply_wildcards(str(pattern), wildcards)


def tables(*names):
    return [f"{RESULTS}/{name}.csv" for name in names]


def work(*names):
    """Read the tables of these stages, as far as the basin has them."""

    def paths(wildcards):
        wanted = [name for name in names if name in stages(BASINS[wildcards.basin])]
        return [path for name in wanted for path in folders(name, wildcards.basin)]

    return paths


def folders(stage, basin, batches=None):
    """List the folders that a stage's jobs write: one, or one for each batch of sites."""
    maker = workflow.get_rule(stage)
    if stage != "transfer_flow" and "batch" not in maker.wildcard_names:
        return [filled(maker.output.work, basin=basin)]
    if batches is None:
        batches = sorted(Path(checkpoints.transfer_flow.get(basin=basin).output.work).glob("[!.]*"))
    if stage == "transfer_flow":
        return [batch.as_posix() for batch in batches]
    paths = []
    for design in designs(BASINS[basin]) if "design" in maker.wildcard_names else [None]:
        # With its settings in its name, a batch that a failed run left unmade is missed.
        given = content.digest(maker.params.settings(SimpleNamespace(basin=basin, design=design)))
        names = [f"{batch.name}-{given}" for batch in batches]
        paths += [filled(maker.output.work, basin=basin, batch=n, design=design) for n in names]
    return paths


def batch_folder(wildcards):
    return f"results/{wildcards.basin}/work/transfer_flow/{wildcards.batch.split('-')[0]}"


def batch_fits(wildcards):
    """Read the models that `estimate_loads` fitted to the same batch."""
    return folders("estimate_loads", wildcards.basin, [Path(batch_folder(wildcards))])


def user_files(listing):
    """Name a job's own input files. Their age is ignored: `contents` watches their bytes."""

    def paths(wildcards):
        found = content.sha256(listing(BASINS[wildcards.basin]))
        # The job explains a missing file, and Snakemake would take braces for wildcards.
        return [ancient(path) for path in found if "{" not in path]

    return paths


def contents(listing):
    return lambda wildcards: content.sha256(listing(BASINS[wildcards.basin]))
