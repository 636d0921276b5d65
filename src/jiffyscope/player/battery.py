"""Keeps a cartridge's battery RAM in the `.sav` file beside it."""

from pathlib import Path

from jiffyscope.core.files import read_file, write_file
from jiffyscope.core.system import System


class Battery:
    def __init__(self, system: System, rom: Path) -> None:
        self._system = system
        self._path = rom.with_suffix(".sav")
        if self._path == rom:
            self._path = rom.with_name(f"{rom.name}.sav")
        if self._path.exists():
            system.restore_battery(str(self._path), read_file(self._path))
        self._saved_ram = system.cartridge_ram()

    def save(self, last: bool = False) -> None:
        """Write the file if the RAM has changed, or at the end if the cartridge has a clock."""
        ram, data = self._system.cartridge_ram(), self._system.battery()
        if data and (ram != self._saved_ram or (last and data != ram)):
            write_file(self._path, data)
            self._saved_ram = ram
