"""What happens before the first job and after the last."""

import atexit
import os

from snakemake.logging import logger
from snakemake.script import PythonScript

from riverflux.jobs import disk, last_words, logs, workers

# On the terminal, a stage is the rules of one file.
STAGE_TITLES = {
    "ingest": "Input",
    "sampling": "Monte Carlo",
    "report": "Page",
    "synthetic": "Synthetic data",
}


def asked_for():
    """List the targets that the command names. None means all results."""
    return [target for target in workflow.dag_settings.targets if target != "all"]


def show_progress():
    from riverflux.jobs import progress

    files = {rule.name: Path(rule.snakefile).stem for rule in workflow.rules}
    titles = {name: STAGE_TITLES.get(file, file.capitalize()) for name, file in files.items()}
    del titles["gather"], titles["gather_folder"], titles["write_daily_tables"]

    def planned():
        return [job.rule.name for job in (*workflow.dag.needrun_jobs(), *workflow.dag.finished_jobs)]

    display = progress.Display(titles, planned)
    progress.take_over(logger, display)
    return display


def finish():
    """Also when there was nothing to do, and Snakemake calls no hook."""
    display.close()
    if display.up_to_date:
        print("Nothing to be done: the results are up to date.", file=sys.stderr)
    if display.up_to_date or launch.succeeded():
        basins = [Path("results", name) for name in BASINS]
        sys.stdout.reconfigure(errors="backslashreplace")
        print(*last_words.lines(basins, [p for p in asked_for() if "/" in p]), sep="\n")


def results_on_disk(folder):
    """Yield the files and folders in `folder` that some rule makes."""
    for path in sorted(folder.glob("[!.]*")):
        if any(rule.is_producer(path.as_posix()) for rule in workflow.rules):
            yield path
        elif path.is_dir() and path.name not in ("work", "logs"):
            yield from results_on_disk(path)


def remove_stale(name):
    """Remove the results that the config no longer asks for."""
    wanted = set(map(Path, targets(name)))
    stale = [path for path in results_on_disk(Path("results", name)) if path not in wanted]
    for path in stale:
        disk.remove(path)
    if stale:
        listing = ", ".join(path.as_posix() for path in stale)
        print(f"Removed, as the config no longer asks for them: {listing}", file=sys.stderr)


def prune_work(name):
    """Remove the folders and logs of batches and stages that are gone."""
    made = [s for s in stages(BASINS[name]) if "work" in workflow.get_rule(s).output.keys()]
    batches = sorted(Path("results", name, "work/transfer_flow").glob("[!.]*"))
    current = [Path(path) for stage in made for path in folders(stage, name, batches)]
    disk.prune(Path("results", name, "work"), current)
    for log in Path("results", name, "logs").glob("*/*-*.log"):
        if not Path("results", name, "work", log.parent.name, log.stem).exists():
            log.unlink()


# A job on a cluster reads this file too.
if os.environ.get(logs.QUIET) and workflow.is_main_process:
    display = show_progress()
    atexit.register(finish)


onstart:
    PythonScript.execute_script = lambda self, fname, edit=False: workers.run(fname)
    launch.begin({Path("results", n): list(results_on_disk(Path("results", n))) for n in BASINS})


onsuccess:
    launch.succeed()
    for name in BASINS:
        prune_work(name)
        if not asked_for():
            remove_stale(name)
