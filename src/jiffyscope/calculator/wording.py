"""Rates and times in words, to more digits than a run can measure."""

import math

from jiffyscope.core.models import Model

_DIGITS = 6
_TIME_UNITS = ((86400.0, "days"), (3600.0, "h"), (60.0, "min"), (1.0, "s"), (1e-3, "ms"))


def significant(value: float, digits: int = _DIGITS) -> str:
    """Without an exponent or trailing zeros."""
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def rate(hz: float) -> str:
    return f"{significant(hz)} Hz"


def duration(seconds: float, digits: int = _DIGITS) -> str:
    size, unit = next((each for each in _TIME_UNITS if abs(seconds) >= each[0]), (1e-6, "us"))
    return f"{significant(seconds / size, digits)} {unit}"


def pace(hz: float) -> str:
    """A rate, or its period where that is easier to picture."""
    return rate(hz) if hz >= 1 else f"every {duration(1 / hz)}"


def period(cycles: int, model: Model) -> str:
    return (
        f"{cycles:,} cycles, {duration(cycles / model.clock_hz)}, {rate(model.clock_hz / cycles)}"
    )


def drift(seconds: float) -> str:
    """What a clock gains or loses in an hour."""
    return f"{duration(abs(seconds), 2)} an hour {'fast' if seconds > 0 else 'slow'}"


def hexadecimal(value: int) -> str:
    return f"${value:02X}" if value <= 0xFF else f"${value:04X}"


def assignments(registers: dict[str, int]) -> str:
    return " ".join(f"{name}={hexadecimal(value)}" for name, value in registers.items())
