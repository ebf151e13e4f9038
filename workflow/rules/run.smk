"""What happens before the first job and after the last."""

from riverflux.jobs import disk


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


onstart:
    launch.begin({Path("results", n): list(results_on_disk(Path("results", n))) for n in BASINS})


onsuccess:
    launch.succeed()
    for name in BASINS:
        prune_work(name)
        if set(workflow.dag_settings.targets) <= {"all"}:
            remove_stale(name)
