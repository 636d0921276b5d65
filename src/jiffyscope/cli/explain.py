"""`jiffyscope explain`."""

import json
from typing import Annotated

import typer

from jiffyscope.calculator.explainer import interpret
from jiffyscope.cli.options import JsonOption, option
from jiffyscope.core.models import MODELS
from jiffyscope.report.data import SCHEMA
from jiffyscope.report.settings import explanation_data, explanation_lines


def command(
    arguments: Annotated[
        list[str],
        typer.Argument(
            metavar="PLACE[=VALUE]...",
            help="Register values such as TAC=4 or 53768=0x50, or a bare name or address.",
        ),
    ],
    model: Annotated[
        str | None, option("M", f"One of {', '.join(MODELS)}.  [default: by the names]")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Say what register values do and what rates they give, or what a location is."""
    explanation = interpret(model, arguments)
    if as_json:
        data = {"schema": SCHEMA, "model": explanation.model.name}
        print(json.dumps(data | explanation_data(explanation), indent=2))
    else:
        print(f"On the {explanation.model.title}:")
        print("\n".join(explanation_lines(explanation)))
