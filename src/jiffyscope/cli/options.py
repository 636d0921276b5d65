"""The options that several commands share."""

import inspect
from collections.abc import Callable, Collection
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from jiffyscope.core.errors import Error
from jiffyscope.core.models import MODELS
from jiffyscope.core.text import parse_number
from jiffyscope.loader import Program
from jiffyscope.plan import DEFAULT_SECONDS, Plan

Command = Callable[..., None]


def _number(text: object) -> int:
    number = parse_number(str(text))
    if number is None:
        raise Error(f"{text!r} is not a whole number; write it as 31, $1F or 0x1F")
    return number


def option(metavar: str, help: str) -> Any:
    parser = _number if metavar == "N" else None
    return typer.Option(metavar=metavar, help=help, parser=parser, show_default=False)


JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
StrictOption = Annotated[
    bool, typer.Option("--strict", help="Exit with status 1 on a warning or an error.")
]
_FILE = typer.Argument(
    metavar="FILE",
    help="A BASIC listing or SAVE file, assembler source, XEX, ATR, cartridge or Game Boy ROM.",
    show_default=False,
)


def _program(
    path: Annotated[Path | None, _FILE] = None,
    model: Annotated[str | None, option("M", f"One of {', '.join(MODELS)}.")] = None,
    disk: Annotated[Path | None, option("PATH", "A folder or ATR image to mount as D:.")] = None,
    keep_disk_writes: Annotated[
        bool, typer.Option("--keep-disk-writes", help="Write the program's changes to the disk.")
    ] = False,
    symbols: Annotated[Path | None, option("FILE", "A .sym, .noi, .lab or .lbl file.")] = None,
    phase: Annotated[int, option("N", "Start this many cycles later.")] = 0,
    basic: Annotated[
        bool | None, typer.Option("--basic/--no-basic", help="Switch BASIC on or off.")
    ] = None,
    os_rom: Annotated[Path | None, option("FILE", "Your own Atari XL OS.")] = None,
    basic_rom: Annotated[Path | None, option("FILE", "Your own Atari BASIC.")] = None,
    boot_rom: Annotated[Path | None, option("FILE", "Your own Game Boy boot ROM.")] = None,
) -> Program:
    return Program(**locals())


def _plan(
    seconds: Annotated[
        float | None, option("S", f"How long to run.  [default: {DEFAULT_SECONDS}]")
    ] = None,
    frames: Annotated[int | None, option("N", "How long to run, in frames.")] = None,
    until: Annotated[str | None, option("PLACE", "Stop just before this executes.")] = None,
    type: Annotated[list[str] | None, option("TEXT", r"Keys to type; \n is RETURN.")] = None,
    press: Annotated[
        list[str] | None, option("NAME@FRAME[-FRAME]", "Hold a button or key, or press reset.")
    ] = None,
    watch: Annotated[list[str] | None, option("PLACE", "Measure its calls and writes.")] = None,
    span: Annotated[list[str] | None, option("A..B", "Time each pass from A to B.")] = None,
    peek: Annotated[list[str] | None, option("PLACE", "Show this byte at the end.")] = None,
    silence: Annotated[list[str] | None, option("CODE[@PLACE]", "Leave out a finding.")] = None,
) -> Plan:
    lists = (type, press, watch, span, peek, silence)
    return Plan(seconds, frames, until, *(tuple(each or ()) for each in lists))


def shared_options(
    without: Collection[str] = (), file_required: bool = True
) -> Callable[[Command], Command]:
    """Spread a command's `program` and `plan` parameters into the options that make them."""

    def decorate(command: Command) -> Command:
        own = inspect.signature(command).parameters
        builders: dict[str, Callable[..., object]] = {"program": _program, "plan": _plan}
        groups = {
            name: list(inspect.signature(build).parameters.values())
            for name, build in builders.items()
            if name in own
        }
        parameters = [
            each for group in groups.values() for each in group if each.name not in without
        ]
        if file_required:
            parameters[0] = parameters[0].replace(default=inspect.Parameter.empty)
        parameters += [each for each in own.values() if each.name not in groups]

        @wraps(command)
        def spread(**values: Any) -> None:
            for name, group in groups.items():
                taken = [each.name for each in group if each.name not in without]
                values[name] = builders[name](**{key: values.pop(key) for key in taken})
            command(**values)

        spread.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        spread.__annotations__ = {each.name: each.annotation for each in parameters}
        return spread

    return decorate
