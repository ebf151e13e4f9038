"""`riverflux run`: the only place that starts Snakemake."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import platformdirs
import yaml

from riverflux.config import installation
from riverflux.core.errors import InputError
from riverflux.jobs import disk, logs

_QUIET_OPTIONS = (
    "--config", "--default-resources", "--set-resources", "--jobs", "-j", "--forceall", "-F",
    "--slurm-status-command", "--latency-wait", "--retries",
)  # fmt: skip


def run(
    config: str,
    targets: list[str],
    cores: str | None,
    slurm: bool,
    verbose: bool,
    options: list[str],
) -> int:
    if cores is not None and cores != "all" and not (cores.isdecimal() and int(cores) > 0):
        raise InputError(f"--cores {cores}: give a whole number from 1 up, or `all`.")
    if slurm:
        _require_slurm()
    targets = [Path(os.path.relpath(target)).as_posix() for target in targets]
    for target in targets:
        if not target.startswith("results/"):
            raise InputError(f"{target} is no result. Name one such as results/<basin>/loads.csv.")
    if shutil.disk_usage(".").free < disk.RESERVE_BYTES:
        raise InputError(disk.FULL)
    for folder in (Path(".snakemake"), Path("results")):
        if not _is_writable(folder):
            raise InputError(
                f"{folder.absolute()} cannot be written to. Run in a folder of your own, "
                "or ask for the right to write in this one."
            )
    cache = Path(platformdirs.user_cache_dir("snakemake"))
    if not _is_writable(cache):
        raise InputError(
            f"{cache} cannot be written to, and Snakemake keeps its cache there. "
            "Set XDG_CACHE_HOME (on Windows, LOCALAPPDATA) to a folder of your own."
        )

    if quiet := not verbose and not _asks_snakemake(options):
        os.environ[logs.QUIET] = "1"

    workflow = installation.workflow_folder()
    command = [sys.executable, "-m", "snakemake", *targets]
    if cores or not slurm:
        command += ["--cores", cores or "all"]
    command += ["--snakefile", str(workflow / "Snakefile")]
    profile = workflow / "workflow/profiles" / ("slurm" if slurm else "default")
    # Snakemake would announce the profile before the workflow can take over the terminal.
    command += _spelt_out(profile) if quiet and not slurm else ["--workflow-profile", str(profile)]
    # Not --configfile: Snakemake would read the file itself, and only if it is plain UTF-8.
    # A second --config would replace the first, so the user's own entries join ours.
    if "--config" not in options:
        options = [*options, "--config"]
    at = options.index("--config") + 1
    command += [*options[:at], f"file={json.dumps(config, ensure_ascii=False)}", *options[at:]]
    if os.name != "nt":
        # Snakemake takes this process's place, so that signals and the exit code are its own.
        os.execv(sys.executable, command)
    return subprocess.call(command)


def _spelt_out(profile: Path) -> list[str]:
    """Return the options that stand for a profile."""
    words = ["--workflow-profile", "none"]
    for key, value in yaml.safe_load((profile / "config.yaml").read_bytes()).items():
        values = [] if value is True else value if isinstance(value, list) else [value]
        words += [f"--{key}", *map(str, values)]
    return words


def _asks_snakemake(options: list[str]) -> bool:
    """Tell whether an option wants Snakemake's own words, or a run that stops short."""
    return any(
        option.partition("=")[0] not in _QUIET_OPTIONS for option in options if option[:1] == "-"
    )


def _is_writable(folder: Path) -> bool:
    """Try the folder or, if it is yet to be made, the nearest one above it."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        if disk.is_full(error):
            raise InputError(disk.FULL) from None
        return False
    return True


def _require_slurm() -> None:
    if importlib.util.find_spec("snakemake_executor_plugin_slurm") is None:
        raise InputError("--slurm needs the `slurm` extra. In the clone: pip install '.[slurm]'")
    if shutil.which("sbatch") is None:
        raise InputError("--slurm needs `sbatch`. Run this on the cluster's login node.")
