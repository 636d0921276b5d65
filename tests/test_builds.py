"""The compiled and the uncompiled package are the same product."""

import os
import subprocess
import sys

import pytest

from jiffyscope.core.build import is_compiled
from tests.support import EXAMPLES, ROOT, command

UNCOMPILED = {**os.environ, "PYTHONPATH": str(ROOT / "src")}


def test_version_tells_the_build():
    assert "(uncompiled" in command("--version", env=UNCOMPILED).stdout
    assert ("(compiled)" in command("--version").stdout) == is_compiled()


@pytest.mark.skipif(not is_compiled(), reason="there is no compiled build to compare with")
@pytest.mark.parametrize(
    ("example", "frames"),
    [("atari/background.bas", 150), ("atari/pokey-interrupt.asm", 8), ("gameboy/music.asm", 12)],
)
def test_both_builds_give_the_same_trace_picture_and_sound(tmp_path, example, frames):
    results = []
    for environment in (None, UNCOMPILED):
        files = {"--trace": "run.json", "--screenshot": "run.png", "--wav": "run.wav"}
        options = [word for pair in files.items() for word in pair]
        arguments = ["run", EXAMPLES / example, "--frames", frames, "--json", *options]
        result = command(*arguments, env=environment, cwd=tmp_path)
        assert result.returncode == 0, result.stderr
        assert ("uncompiled" in result.stderr) == (environment is UNCOMPILED)
        results.append(
            [result.stdout, *((tmp_path / name).read_bytes() for name in files.values())]
        )
    assert results[0] == results[1]


def test_with_no_c_compiler_the_package_builds_uncompiled_and_says_so(tmp_path):
    arguments = [sys.executable, "setup.py", "--quiet", "build", "--build-base", tmp_path]
    environment = {**os.environ, "CC": str(tmp_path / "no-such-compiler")}
    result = subprocess.run(arguments, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert (result.returncode, "will be slow" in result.stderr) == (0, True)
    assert {path.name for path in tmp_path.rglob("clock.*")} == {"clock.py"}
