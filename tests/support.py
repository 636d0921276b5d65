"""Helpers for tests that go through the public API or the command."""

import subprocess
import sys
from pathlib import Path

import jiffyscope

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples"


def write(folder, source, suffix=".asm"):
    path = folder / f"program{suffix}"
    path.write_text(source, encoding="utf-8")
    return path


def start(folder, source, suffix=".asm", **load_options):
    """A machine with this source about to run."""
    return jiffyscope.load(write(folder, source, suffix), **load_options)


def command(*arguments, **run_options):
    """Run `jiffyscope` in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "jiffyscope", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        timeout=120,
        **run_options,
    )
