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

# Each hot module has this comment. They are compiled together, since only then can mypyc see that
# an attribute is always set or a method never overridden, and the C compiler inline across them.
MARK = "\n# Compiled by mypyc\n"
TRACEBACK = re.compile(r"^ +CPy_AddTraceback\(.*\);\n", re.MULTILINE)
INLINING = ["-fvisibility=hidden"]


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


def without_tracebacks(source: Path) -> str:
    """A copy of mypyc's C that adds no frames to a traceback. That code is half of its size."""
    text = TRACEBACK.sub("", source.read_text("utf-8"))
    lean = source.with_name(f"{source.stem}_lean.c")
    if not lean.exists() or lean.read_text("utf-8") != text:
        lean.write_text(text, "utf-8")
    return str(lean)


def extensions() -> list[Extension]:
    if os.environ.get("JIFFYSCOPE_COMPILE") == "0":
        return []
    if not has_c_compiler():
        print("No C compiler: Jiffyscope installs uncompiled and will be slow.", file=sys.stderr)
        return []
    from mypyc.build import mypycify

    paths = [path for path in sorted(PACKAGE.rglob("*.py")) if MARK in path.read_text("utf-8")]
    # The build environment lacks the run-time libraries, and `.ci/run` checks the types anyway.
    options = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    # Following the public names would have mypy read every module, compiled or not.
    options += ["--shadow-file", str(PACKAGE / "__init__.py"), str(PACKAGE / "core/__init__.py")]
    modules = mypycify(
        [*options, "--cache-dir=build/mypy", *map(str, paths)],
        group_name="jiffyscope._compiled",
        opt_level="2",
        debug_level="0",
        target_dir="build/c",
    )
    for module in modules:
        module.sources = [without_tracebacks(Path(source)) for source in module.sources]
        if sys.platform == "linux":
            module.extra_compile_args = [*module.extra_compile_args, *INLINING]
            module.extra_link_args = [*module.extra_link_args, *INLINING]
    return modules


class BuildWithFirmware(build_py):
    """Assembles the Atari's firmware now, so that no run has to."""

    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            for built in Path(self.build_lib).rglob("*.py"):  # an old one could hide a new one
                if not (PACKAGE.parent / built.relative_to(self.build_lib)).exists():
                    built.unlink()
            sys.path.insert(0, str(PACKAGE.parent))
            from jiffyscope.atari.firmware import stored

            stored.store(Path(self.build_lib, "jiffyscope/atari/firmware"))


setup(ext_modules=extensions(), cmdclass={"build_py": BuildWithFirmware})
