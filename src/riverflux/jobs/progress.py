"""A run's progress by stage, in the place of Snakemake's own lines."""

import logging
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Mapping

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TimeElapsedColumn

# Snakemake's names of the events that matter here.
_STARTED, _FINISHED, _FAILED = "job_info", "job_finished", "job_error"
# A failed job is told of in the run's last words, from its log.
_JOB_FAULTS = ("RuleException", "WorkflowError:\nAt least one job", "Exiting because a job")


class Display(logging.Handler):
    """Bars on a terminal, and elsewhere a line as each stage starts."""

    def __init__(self, stages: Mapping[str, str], planned: Callable[[], Iterable[str]]) -> None:
        """`stages` names each rule's stage, and `planned` lists the rule of every job."""
        super().__init__(logging.INFO)
        self._stages, self._planned = stages, planned
        console = Console(stderr=True)
        columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
        self._bars = Progress(
            *columns, console=console, refresh_per_second=2, disable=not console.is_terminal
        )
        self._tasks: dict[str, TaskID] = {}
        self._running: dict[int, str] = {}
        self._done: Counter[str] = Counter()
        self.up_to_date = False

    def emit(self, record: logging.LogRecord) -> None:
        fields = record.__dict__
        event = getattr(fields.get("event"), "value", None)
        if event == _STARTED and fields["rule_name"] in self._stages:
            self._start(fields["jobid"], self._stages[fields["rule_name"]])
        elif event == _FINISHED and fields["job_id"] in self._running:
            self._done[self._running.pop(fields["job_id"])] += 1
            self._update()
        elif event == _FAILED:
            print(f"The job {fields['rule_name']} failed.", file=sys.stderr)
        elif str(record.msg).startswith("Nothing to be done"):
            self.up_to_date = True
        elif record.levelno >= logging.ERROR and not record.getMessage().startswith(_JOB_FAULTS):
            print(record.getMessage(), file=sys.stderr)

    def _start(self, job: int, stage: str) -> None:
        self._running[job] = stage
        if stage not in self._tasks:
            self._tasks[stage] = self._bars.add_task(stage, total=None)
            if self._bars.disable:
                print(f"{stage} ...", file=sys.stderr, flush=True)
            else:
                self._bars.start()
        self._update()

    def _update(self) -> None:
        totals = Counter(self._stages.get(rule) for rule in self._planned())
        for stage, task in self._tasks.items():
            done = self._done[stage]
            self._bars.update(task, completed=done, total=max(totals[stage], done))

    def close(self) -> None:
        if self._bars.live.is_started:
            self._bars.stop()
        super().close()


def take_over(logger: logging.Logger, display: Display) -> None:
    """Put the display in the place of the logger's lines on the terminal. Its file stays."""
    for handler in list(logger.handlers):
        if handler.name == "DefaultStreamHandler":
            logger.removeHandler(handler)
    logger.addHandler(display)
