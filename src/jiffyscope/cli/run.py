"""`jiffyscope run`."""

import json
import signal
from pathlib import Path
from typing import Annotated

import typer

from jiffyscope.cli.feedback import Progress, notify, warn_if_uncompiled
from jiffyscope.cli.options import JsonOption, StrictOption, option, shared_options
from jiffyscope.cli.outputs import Outputs
from jiffyscope.loader import Program
from jiffyscope.plan import Plan, Trial
from jiffyscope.report.data import report_data
from jiffyscope.runner import DRAWN_FRAMES, Runner

INTERRUPTED_STATUS = 130


@shared_options()
def command(
    program: Program,
    plan: Plan,
    strict: StrictOption = False,
    as_json: JsonOption = False,
    screenshot: Annotated[Path | None, option("F.png", "Save the last frame.")] = None,
    wav: Annotated[Path | None, option("F.wav", "Save the sound.")] = None,
    html: Annotated[Path | None, option("F.html", "Save a page with a timeline.")] = None,
    trace: Annotated[
        list[Path] | None, option("F.json|F.vcd", "Save a trace for Perfetto or GTKWave.")
    ] = None,
    window: Annotated[
        str | None, option("A..B", "Limit the trace and the timeline, as in 1.5s..2s or 60f..70f.")
    ] = None,
) -> None:
    """Run a program and report what its timers did."""
    outputs = Outputs(screenshot, wav, html, trace or [], window)
    runner = Runner(program)
    outputs.check(program)
    notify(runner.notices)
    told = len(runner.notices)
    trial = Trial(runner, plan)
    with outputs.recording(runner):
        warn_if_uncompiled()
        _run_until_interrupted(trial, outputs.need_picture)
    notify(runner.notices[told:])
    if as_json:
        print(json.dumps(report_data(trial), indent=2))
    else:
        from jiffyscope.report.terminal import make_console, print_report

        print_report(make_console(), runner, _remarks(trial))
    raise typer.Exit(INTERRUPTED_STATUS if trial.interrupted else int(trial.failed(strict)))


def _run_until_interrupted(trial: Trial, picture: bool) -> None:
    """Ctrl-C takes effect between two slices, so that the report is whole. A second one quits."""
    runner = trial.runner

    def interrupt(*_: object) -> None:
        trial.interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    def after_slice(_: object) -> None:
        progress.update(runner.cycle, trial.end_cycle)
        if trial.interrupted:
            raise _Interrupted

    previous = signal.signal(signal.SIGINT, interrupt)
    runner.listeners.append(after_slice)
    try:
        with Progress("Running") as progress:
            trial.run(picture)
    except _Interrupted:
        runner.listeners.remove(after_slice)
        if picture:
            runner.advance(runner.cycle + DRAWN_FRAMES * runner.model.frame_cycles)
    finally:
        signal.signal(signal.SIGINT, previous)


class _Interrupted(Exception):
    pass


def _remarks(trial: Trial) -> list[str]:
    remarks = [f"{place} holds {byte} (${byte:02X})." for place, byte in trial.peeks().items()]
    if trial.interrupted:
        remarks.append("The run was interrupted. This is the report so far.")
    elif trial.missed:
        remarks.append(f"It did not reach {trial.plan.until}.")
    elif trial.reached:
        remarks.append(f"It reached {trial.plan.until} at cycle {trial.runner.cycle:,}.")
    return remarks
