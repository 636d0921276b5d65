"""The `jiffyscope` command."""

import gc
import io
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from jiffyscope.core.build import is_compiled
from jiffyscope.core.errors import Error
from jiffyscope.core.text import printable
from jiffyscope.core.version import VERSION

COMMANDS = ("run", "play", "asm", "solve", "explain", "compare", "sweep")
BAD_INPUT_STATUS = 2


def _show_version(asked: bool) -> None:
    if asked:
        print(f"jiffyscope {VERSION} ({'compiled' if is_compiled() else 'uncompiled, so slow'})")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            help="Show the version, and whether it is compiled.",
            callback=_show_version,
            is_eager=True,
        ),
    ] = False,
) -> None:
    """Run Atari 8-bit and Game Boy programs cycle by cycle and see what their timers did."""


def build_app(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    # Importing every command would slow the start of each.
    for name in [name for name in COMMANDS if [name] == arguments[:1]] or COMMANDS:
        command = import_module(f"jiffyscope.cli.{name}").command
        app.command(name, short_help=command.__doc__.partition("\n")[0])(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # not every terminal has ATASCII's graphics
    # NumPy only reshapes arrays here, and starting a pool of threads for it takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Nearly all that is made at the start lives to the end, so looking for garbage only slows it.
    gc.set_threshold(100_000)
    try:
        build_app(arguments)(arguments, prog_name="jiffyscope")
    except Error as error:
        print(printable(f"error: {error}"), file=sys.stderr)
        sys.exit(BAD_INPUT_STATUS)
