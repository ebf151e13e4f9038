"""The `riverflux` command. Each subcommand imports what it needs, so that all start quickly."""

import argparse
import os
import sys
from collections.abc import Sequence
from datetime import date

from riverflux import __version__
from riverflux.core.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    cut = words.index("--") if "--" in words and words[0] == "run" else len(words)
    parser = _parser(listing=words[:1] == ["loads"])
    # Older versions of argparse cannot place a target that follows an option.
    options, rest = parser.parse_known_args(words[:cut])
    if rest and (options.command != "run" or any(word.startswith("-") for word in rest)):
        hint = " Options for Snakemake go after `--`." if options.command == "run" else ""
        parser.error(f"unknown arguments: {' '.join(rest)}.{hint}")
    try:
        return _dispatch(options, rest, words[cut + 1 :])
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _dispatch(options: argparse.Namespace, targets: list[str], for_snakemake: list[str]) -> int:
    if options.command == "init":
        from riverflux.cli.init import init

        return init(options.folder)
    if options.command == "download":
        from riverflux.cli.download import download

        return download(options)
    if options.command == "check":
        from riverflux.cli.check import check

        return check(options.config)
    if options.command == "run":
        from riverflux.cli.run import run

        targets = [*options.targets, *targets]
        return run(
            options.config, targets, options.cores, options.slurm, options.verbose, for_snakemake
        )
    from riverflux.cli.loads import loads

    return loads(options)


def _methods() -> str:
    # Slow to import, so only this command does.
    from riverflux.estimators import registry

    names = dict.fromkeys(entry.name for entry in registry.ESTIMATORS.values())
    default = ",".join(registry.DEFAULT_METHODS)
    return f"default: {default}. Choose among recommended, {', '.join(names)}"


def _parser(listing: bool) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="riverflux", description="River loads, their drivers and their errors."
    )
    parser.add_argument("--version", action="version", version=f"riverflux {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, usage: str | None = None) -> argparse.ArgumentParser:
        text = purpose[0].upper() + purpose[1:] + "."
        return commands.add_parser(name, help=purpose, description=text, usage=usage)

    init = command("init", "write a commented config and example tables that run as they are")
    init.add_argument("folder", metavar="DIR")

    download = command("download", "write a project from the USGS's flow and samples")
    download.add_argument("stations", metavar="STATION", nargs="+", help="such as 01491000")
    download.add_argument("--into", metavar="DIR", required=True)
    for end in ("--start", "--end"):
        download.add_argument(end, metavar="YYYY-MM-DD", type=date.fromisoformat)
    codes = "USGS codes; default: common ones of nutrients, carbon, chloride and sediment"
    download.add_argument("--parameters", metavar="00665,00631", help=codes)
    sensed = "add continuous turbidity, conductance and nitrate"
    download.add_argument("--sensors", action="store_true", help=sensed)

    check = command("check", "read every input, say how it was understood and list all problems")
    check.add_argument("config", metavar="CONFIG")

    run = command(
        "run",
        "run the workflow, writing below results/",
        usage="riverflux run CONFIG [TARGET ...] [OPTIONS] [-- SNAKEMAKE_OPTIONS]",
    )
    run.add_argument("config", metavar="CONFIG")
    run.add_argument(
        "targets",
        metavar="TARGET",
        nargs="*",
        default=[],
        help="a result, such as results/NAME/loads.csv (default: all)",
    )
    run.add_argument("--cores", "-c", metavar="N", help="default: all of this machine's")
    run.add_argument("--slurm", action="store_true", help="submit the jobs to a Slurm cluster")

    run.add_argument("--verbose", "-v", action="store_true", help="show Snakemake's own lines")

    loads = command("loads", "print the annual loads of one site, without a config")
    loads.add_argument("--samples", metavar="FILE", nargs="+", required=True)
    loads.add_argument("--discharge", metavar="FILE", nargs="+", required=True)
    loads.add_argument("--sensors", metavar="FILE", nargs="+", help="readings such as turbidity")
    loads.add_argument("--site", help="the site to take from samples that hold several")
    loads.add_argument("--gauge", help="the gauge to take from flows that hold several")
    loads.add_argument("--area-km2", metavar="A", type=float, help="adds yields and runoff")
    loads.add_argument("--methods", metavar="LI,FW", help=_methods() if listing else "")
    loads.add_argument("--year-start-month", metavar="M", help="10 for water years (default: 1)")
    loads.add_argument(
        "--set",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help="any setting of a basin, such as 'sums.DIN=[NO3, NH4]'; may be repeated",
    )
    return parser
