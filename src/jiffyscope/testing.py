"""Short assertions whose failures say what was measured, and where."""

from jiffyscope.analysis.series import Handler, Series, Span
from jiffyscope.core.errors import Error
from jiffyscope.machine import Machine
from jiffyscope.report.figures import counted, hertz, place_of, spread

__all__ = ["assert_budget", "assert_jitter", "assert_no_findings", "assert_rate"]

# pytest then shows the failure at the line of the test.
__tracebackhide__ = True


def assert_rate(series: Series, hz: float, rel: float = 0.001) -> None:
    """The mean rate is `hz`, give or take the share `rel`."""
    _require_periods(series)
    if not abs(series.hz - hz) <= rel * hz:
        off = f": {series.hz / hz - 1:+.3%}, where {rel:.3%} is allowed" if hz else ""
        raise AssertionError(
            f"{series.name} ran at {hertz(series.hz)}, not {hertz(hz)}{off}. {_periods(series)}"
        )


def assert_jitter(series: Series, cycles: int) -> None:
    """The longest and the shortest period differ by at most `cycles`."""
    _require_periods(series)
    if series.jitter > cycles:
        raise AssertionError(
            f"{series.name} has a jitter of {series.jitter:,} cycles, over the limit of "
            f"{cycles:,}. {_periods(series)}"
        )


def assert_budget(
    subject: Handler | Span,
    cycles: int | None = None,
    *,
    latency: int | None = None,
    load: float | None = None,
) -> None:
    """No run or pass took over `cycles`. A handler's `latency` and `load` can be limited too."""
    limits = [("duration", cycles, subject.duration)]
    if isinstance(subject, Handler):
        limits.append(("latency", latency, subject.latency))
    elif latency is not None or load is not None:
        raise Error(f"{subject.name}: a span has no latency or load")
    if cycles is None and latency is None and load is None:
        raise Error(f"{subject.name}: give assert_budget a limit: cycles, latency or load")
    if not subject.count:
        raise AssertionError(f"{subject.name} never ran.")
    for what, limit, measured in limits:
        if limit is None:
            continue
        if measured.max is None:
            raise AssertionError(f"{subject.name} began, but no {what} could be measured.")
        if measured.max > limit:
            raise AssertionError(
                f"{subject.name} had a {what} of {measured.max:,} cycles in frame "
                f"{measured.worst_frame:,} (from cycle {measured.worst_cycle:,}), over its budget "
                f"of {limit:,}. Its {subject.count:,} had {spread(measured)}."
            )
    if isinstance(subject, Handler) and load is not None and subject.load > load:
        raise AssertionError(
            f"{subject.name} took {subject.load:.2%} of the CPU, over its budget of {load:.2%}. "
            f"Its longest run began in frame {subject.worst_frame}."
        )


def assert_no_findings(machine: Machine, level: str = "warning") -> None:
    """There is no finding at `level` or worse, and the program has not crashed or met an error."""
    lines = [
        f"{finding.level}[{finding.code}] at {place_of(finding) or 'no one place'}, first in frame "
        f"{finding.frame:,}: {finding.message} Fix: {finding.fix}"
        for finding in machine.findings(level)
    ]
    if machine.status.failed:
        lines.insert(0, f"The program {machine.status.message}.")
    if lines:
        raise AssertionError("\n".join(lines))


def _require_periods(series: Series) -> None:
    if series.count < 2:
        raise AssertionError(
            f"{series.name} happened {counted(series.count, 'time')}: too few to measure a period."
        )


def _periods(series: Series) -> str:
    period = series.period
    return (
        f"Its {counted(series.count - 1, 'period')} took {spread(period)} cycles; "
        f"the longest began in frame {period.worst_frame:,}."
    )
