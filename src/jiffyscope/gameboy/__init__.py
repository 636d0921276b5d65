"""The Game Boy. Only `Timer` is public."""

from jiffyscope.gameboy.timer import Timer

__all__ = ["Timer"]
