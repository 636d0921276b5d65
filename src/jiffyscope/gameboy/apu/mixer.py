"""Turns changes of level into stereo samples, each the mean over its cycles."""

# Compiled by mypyc
from typing import Final, final

from librt.vecs import append, extend, vec
from mypy_extensions import i16, i64

CHANNELS: Final = 2
SAMPLE_CYCLES: Final = 32
GAIN: Final = 2  # four converters of 15, at a master volume of 8, come to 30,720


@final
class Mixer:
    def __init__(self) -> None:
        self.recording = False
        self._start_cycle: i64 = 0  # of the first sample that has not been taken
        self._changes = vec[i64]()  # from each sample to the next, left then right
        self._no_changes: Final = vec[i64]([0] * 1024)
        self._left: i64 = 0
        self._right: i64 = 0

    def start(self, cycle: i64) -> None:
        self._start_cycle = cycle
        self._changes = vec[i64]()
        self._left = self._right = 0

    def add(self, cycle: i64, left: i64, right: i64) -> None:
        """The levels change by so much."""
        offset = max(cycle - self._start_cycle, 0)
        index = offset // SAMPLE_CYCLES * CHANNELS
        late = offset % SAMPLE_CYCLES
        self._extend(index + 2 * CHANNELS)
        changes = self._changes
        changes[index] += left * (SAMPLE_CYCLES - late)
        changes[index + 1] += right * (SAMPLE_CYCLES - late)
        changes[index + 2] += left * late
        changes[index + 3] += right * late

    def take(self, cycle: i64) -> bytes:
        count = (cycle - self._start_cycle) // SAMPLE_CYCLES * CHANNELS
        if not self.recording or count <= 0:
            return b""
        self._extend(count)
        changes = self._changes
        samples = vec[i16](capacity=count)
        for index in range(i64(0), count, CHANNELS):
            self._left += changes[index]
            self._right += changes[index + 1]
            samples = append(samples, i16(self._left * GAIN))
            samples = append(samples, i16(self._right * GAIN))
        self._changes = changes[count:]
        self._start_cycle += count // CHANNELS * SAMPLE_CYCLES
        return bytes(memoryview(samples))

    def _extend(self, length: i64) -> None:
        while len(self._changes) < length:
            self._changes = extend(self._changes, self._no_changes)
