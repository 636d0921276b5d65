"""Follows the event log and explains what went wrong."""

from librt.vecs import vec
from mypy_extensions import i64

from jiffyscope.analysis.findings.finding import Finding
from jiffyscope.analysis.measures import Measures
from jiffyscope.core.places import Places
from jiffyscope.core.system import System


class Detective:
    def __init__(self, system: System, places: Places, measures: Measures) -> None:
        self._found: list[Finding] = []

    def consume(self, words: vec[i64]) -> None:
        """Take the next chunk of the log."""

    def findings(self) -> list[Finding]:
        return list(self._found)
