"""What a module of this package puts in its list `SUITES`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Result:
    name: str
    failure: str | None = None  # why the test failed
    skipped: bool = False
    remark: str = ""  # a figure to print when it passes


@dataclass(frozen=True)
class Suite:
    name: str
    title: str
    repository: str  # owner/name on GitHub
    run: Callable[[Path], Iterable[Result]]  # takes the checkout

    def checkout(self, folder: Path) -> Path:
        return folder / self.repository.split("/")[1]
