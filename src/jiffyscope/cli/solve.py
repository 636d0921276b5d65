"""`jiffyscope solve`."""

import json
from typing import Annotated

import typer

from jiffyscope.calculator.setting import Setting
from jiffyscope.calculator.solver import solve
from jiffyscope.cli.options import JsonOption, option
from jiffyscope.core.errors import Error
from jiffyscope.core.models import MODELS, find_model
from jiffyscope.report.data import SCHEMA
from jiffyscope.report.settings import setting_data, setting_lines, settings_table
from jiffyscope.report.terminal import make_console, print_table, say

SHOWN_SETTINGS = 6


def command(
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="RATE", help='Such as "440 Hz", "1 ms", "1 line", "3 frames" or "150 bpm".'
        ),
    ],
    model: Annotated[str, option("M", f"One of {', '.join(MODELS)}.  [default: ntsc]")] = "ntsc",
    ticks_per_beat: Annotated[int | None, option("N", "For a tempo in bpm.  [default: 1]")] = None,
    timer: Annotated[str | None, option("NAME", "Only this timer, or pokey or cdtmv.")] = None,
    double_speed: Annotated[
        bool | None, typer.Option("--double-speed/--single-speed", help="Only this CPU speed.")
    ] = None,
    pick: Annotated[int, option("N", "Give the code of this setting.  [default: 1]")] = 1,
    code: Annotated[
        str | None, option("LANGUAGE", "Print only the program, in 6502, basic or rgbds.")
    ] = None,
    show_all: Annotated[bool, typer.Option("--all", help="List every setting.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Find the register values that give a rate or a time, and print code that sets them."""
    rate, machine = " ".join(words), find_model(model)
    settings = solve(
        rate, model, ticks_per_beat=ticks_per_beat, timer=timer, double_speed=double_speed
    )
    if not 1 <= pick <= len(settings):
        raise Error(f"--pick must be from 1 to {len(settings)} for {rate}")
    chosen = settings[pick - 1]
    if code is not None and code.lower() not in chosen.code:
        raise Error(f"--code must be {' or '.join(chosen.code)} for the {machine.family}")
    if as_json:
        data = {"schema": SCHEMA, "model": machine.name, "rate": rate}
        print(json.dumps(data | {"settings": [*map(setting_data, settings)]}, indent=2))
    elif code is not None:
        print(chosen.code[code.lower()], end="")
    else:
        console = make_console()
        ranked = list(enumerate(settings, 1))
        shown = ranked if show_all else _distinct(ranked, pick)
        say(console, f"{rate} on the {machine.title}", "bold")
        table = settings_table(shown)
        if len(shown) < len(ranked):
            table.notes.append(f"--all lists all {len(ranked)}; --pick N gives another's code.")
        print_table(console, table)
        say(console, "\n" + "\n".join(setting_lines(chosen, machine)))
        for language, program in chosen.code.items():
            say(console, f"\nIn {language.upper()}:", "bold")
            say(console, program.rstrip())


def _distinct(ranked: list[tuple[int, Setting]], pick: int) -> list[tuple[int, Setting]]:
    """The best few, with one for all the timers of a kind that give the same period."""
    firsts: dict[tuple[str, int], int] = {}
    for rank, setting in ranked:
        firsts.setdefault((setting.timer.rstrip("12345"), setting.cycles), rank)
    ranks = {*list(firsts.values())[:SHOWN_SETTINGS], pick}
    return [(rank, setting) for rank, setting in ranked if rank in ranks]
