"""Run Atari 8-bit and Game Boy programs cycle by cycle and see what their timers did."""

from jiffyscope.core.errors import Error, Timeout

__all__ = ["Error", "Timeout"]
