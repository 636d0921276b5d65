"""The SIO socket: the data lines and the command line, and the device at their other end.

Source: Altirra Hardware Reference Manual, 9.1. A device hears whole bytes, and its answers are
laid on the input line bit by bit, so a program may read them through SERIN or through SKSTAT.
"""

# Compiled by mypyc

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64, mypyc_attr

from jiffyscope.core.clock import NEVER

BIT_CYCLES: Final = 94  # 19,040 baud, the nearest that POKEY comes to 19,200
FRAME_BITS: Final = 10  # a start bit, eight data bits and a stop bit
BYTE_CYCLES: Final = 948  # an 810 drive sends 1,887 bytes a second
STOP_BIT: Final = 0x200

# Bytes to send one after another, and the cycle of their first start bit.
Burst = tuple[int, bytes]


@mypyc_attr(allow_interpreted_subclasses=True)
class Device:
    """An empty socket. Each method returns what the device will send, in order of time."""

    def command_line(self, cycle: int, asserted: bool) -> list[Burst]:
        return []

    def receive(self, cycle: int, byte: int | None) -> list[Burst]:
        """The computer has sent a byte, which is None if it came at the wrong speed."""
        return []


@final
class Port:
    def __init__(self) -> None:
        self._device = Device()
        self._edges = vec[i64]()  # when the input line falls, rises, falls ...
        self._passed: i64 = 0

    def attach(self, device: Device) -> None:
        self._device = device

    def set_command(self, cycle: i64, asserted: bool) -> None:
        if asserted:
            self._edges = vec[i64]()
            self._passed = 0
        self._lay(self._device.command_line(cycle, asserted))

    def send(self, cycle: i64, byte: i64, bit_cycles: i64) -> None:
        """Give the device a byte whose stop bit has begun."""
        # More than 5% out, the device's last sample is half a bit astray.
        readable = 19 * BIT_CYCLES <= 20 * bit_cycles <= 21 * BIT_CYCLES
        self._lay(self._device.receive(cycle, byte if readable else None))

    def is_low(self, cycle: i64) -> bool:
        """The state of the input line. Calls must not go back in time."""
        while self._passed < len(self._edges) and self._edges[self._passed] <= cycle:
            self._passed += 1
        return self._passed & 1 != 0

    def next_low_cycle(self, cycle: i64) -> i64:
        """The first cycle after this one on which the input line is low."""
        self.is_low(cycle)
        index = self._passed
        if index < len(self._edges) and self._edges[index] == cycle + 1:
            index += 1
        if index & 1:
            return cycle + 1
        return self._edges[index] if index < len(self._edges) else i64(NEVER)

    def _lay(self, bursts: list[Burst]) -> None:
        for first_cycle, data in bursts:
            for index, byte in enumerate(data):
                self._lay_byte(first_cycle + index * BYTE_CYCLES, byte)

    def _lay_byte(self, cycle: i64, byte: i64) -> None:
        frame = STOP_BIT | byte << 1
        changes = frame ^ (frame << 1 | 1)
        for bit in range(i64(FRAME_BITS)):
            if changes >> bit & 1:
                self._edges = append(self._edges, cycle + bit * BIT_CYCLES)
