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
# A method whose `def` line ends in this comment is compiled into each of its callers.
INLINED = re.compile(r"^class (\w+)|^    def (\w+)\(.*  # inlined$", re.MULTILINE)
PRELUDE = """#include <Python.h>
#ifdef __GNUC__
#define COLD __attribute__((cold, noinline))
#define INLINED __attribute__((always_inline)) inline
#else
#define COLD
#define INLINED
#endif
COLD static void raise_index_error(void) { PyErr_SetNone(PyExc_IndexError); }
"""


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


def inlined_names(sources: list[str]) -> list[str]:
    """The ends of their names in mypyc's C."""
    names, owner = [], ""
    for class_name, method in INLINED.findall("\n".join(sources)):
        owner = class_name or owner
        if method:
            names.append(f"___{owner}___{method}")
    return names


def tuned(source: Path, inlined: list[str]) -> str:
    """A copy of mypyc's C that builds sooner and runs faster.

    It adds no frames to a traceback, and tells the C compiler what is hot and what is cold.
    """
    text = source.read_text("utf-8")
    for pattern, replacement in (
        (r"^ +CPy_AddTraceback\(.*\);\n", ""),
        (r"PyErr_SetNone\(PyExc_IndexError\)", "raise_index_error()"),
        (r"^(?=PyObject \*CPyPy_|char CPyDef_\w+___top_level__\()", "COLD "),
        (rf"^(?=\w+ \*?CPyDef_\w+(?:{'|'.join(inlined)})\(.*\{{$)", "INLINED "),
    ):
        text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
    copy = source.with_name(f"{source.stem}_tuned.c")
    if not copy.exists() or copy.read_text("utf-8") != PRELUDE + text:
        copy.write_text(PRELUDE + text, "utf-8")
    return str(copy)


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
    inlined = inlined_names([path.read_text("utf-8") for path in paths])
    for module in modules:
        if module.name.endswith("__mypyc"):  # the others only import from this one
            module.sources = [tuned(Path(source), inlined) for source in module.sources]
            if sys.platform != "win32":
                module.extra_compile_args = [*module.extra_compile_args, "-fvisibility=hidden"]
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
