"""Compiles the hot packages and assembles the firmware. All else is in pyproject.toml."""

import os
import re
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py
from setuptools.errors import BaseError, CCompilerError

PACKAGE = Path("src/jiffyscope")

# A hot module names its group in a comment. Calls inside a group are direct and can be inlined,
# and only the groups that changed are rebuilt.
GROUP_COMMENT = re.compile(r"^# Compiled in group: (\w+)$", re.MULTILINE)


def has_c_compiler() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "trial.c")
        source.write_text("#include <Python.h>\nvoid *PyInit_trial(void) { return 0; }\n")
        command = build_ext(Distribution({"ext_modules": [Extension("trial", [str(source)])]}))
        command.build_lib = command.build_temp = folder
        command.ensure_finalized()
        try:
            command.run()
        except (BaseError, CCompilerError, OSError):
            return False
    return True


def find_groups() -> list[tuple[list[str], str]]:
    groups: dict[str, list[str]] = {}
    for path in sorted(PACKAGE.rglob("*.py")):
        if match := GROUP_COMMENT.search(path.read_text(encoding="utf-8")):
            groups.setdefault(match[1], []).append(str(path))
    return [(paths, f"jiffyscope._{name}") for name, paths in groups.items()]


def extensions() -> list[Extension]:
    if os.environ.get("JIFFYSCOPE_COMPILE") == "0":
        return []
    if not has_c_compiler():
        print("No C compiler: Jiffyscope installs uncompiled and will be slow.", file=sys.stderr)
        return []
    from mypyc.build import mypycify

    groups = find_groups()
    # The build environment lacks the run-time libraries, and `.ci/run` checks the types anyway.
    options = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    # Following the public names would have mypy read every module, compiled or not.
    options += ["--shadow-file", str(PACKAGE / "__init__.py"), str(PACKAGE / "core/__init__.py")]
    modules = mypycify(
        [*options, "--cache-dir=build/mypy", *(path for paths, _ in groups for path in paths)],
        separate=groups,
        opt_level="2",
        debug_level="0",
        target_dir="build/c",
    )
    if sys.platform == "linux":
        for module in modules:
            # Without this GCC may not inline one function of a shared library into another.
            module.extra_compile_args = [*module.extra_compile_args, "-fno-semantic-interposition"]
    return modules


class BuildWithFirmware(build_py):
    """Assembles the Atari's firmware now, so that no run has to."""

    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            sys.path.insert(0, str(PACKAGE.parent))
            from jiffyscope.atari.firmware import stored

            stored.store(Path(self.build_lib, "jiffyscope/atari/firmware"))


setup(ext_modules=extensions(), cmdclass={"build_py": BuildWithFirmware})
