"""The Atari's chips with no OS, for tests that place accesses on exact cycles."""

from jiffyscope.asm.assembler import assemble
from jiffyscope.atari.hardware import Hardware
from jiffyscope.atari.names import LOCATIONS
from jiffyscope.core import events
from jiffyscope.core.models import ATARI, MODELS

LINE = 114
START = 0x2000
DISPLAY_LIST = 0x3000
SCREEN = 0x4000
FONT = 0x6000
ADDRESSES = {location.name: location.address for location in LOCATIONS}


class Board:
    """Runs `source` from its start. Its labels `nmi` and `irq` are the handlers."""

    def __init__(self, source="idle JMP idle", model="ntsc", shortcuts=True):
        self.hardware = hardware = Hardware(MODELS[model])
        hardware.shortcuts = shortcuts
        self.cpu, self.bus, self.clock = hardware.cpu, hardware.bus, hardware.clock
        self.frame_cycles = MODELS[model].frame_cycles
        assembly = assemble(f" *={START}\n{source}\n", family=ATARI, names={ATARI: LOCATIONS})
        for segment in assembly.segments:
            self.bus.store_bytes(segment.address, segment.data)
        self.labels = {symbol.name.lower(): symbol.address for symbol in assembly.symbols}
        for label, vector in (("nmi", 0xFFFA), ("irq", 0xFFFE)):
            self.bus.store_bytes(vector, self.labels.get(label, 0).to_bytes(2, "little"))
        self.cpu.pc = START
        self.cpu.sp = 0xFF
        self.records = []

    def __getitem__(self, place):
        return self.bus.peek(self._address(place))

    def __setitem__(self, place, value):
        self.bus.store_bytes(self._address(place), bytes([value] if type(value) is int else value))

    def _address(self, place):
        return place if type(place) is int else self.labels.get(place) or ADDRESSES[place]

    def set(self, **registers):
        for name, value in registers.items():
            self[name] = value
        return self

    def show(self, *instructions, dmactl=0x22):
        """Start a display list on line 8. Its first mode line shows `SCREEN`."""
        listing = []
        for instruction in instructions:
            is_first = instruction & 0x0E and not any(each & 0x0E for each in listing)
            listing += [instruction | 0x40, 0, SCREEN >> 8] if is_first else [instruction]
        self[DISPLAY_LIST] = [*listing, 0x41, 0, DISPLAY_LIST >> 8]
        return self.set(DLISTL=0, DLISTH=DISPLAY_LIST >> 8, CHBASE=FONT >> 8, DMACTL=dmactl)

    def go_to(self, line, cycle=0):
        """Move the beam, with the CPU doing nothing, to a cycle or the first free one after it."""
        while self.clock.now < line * LINE + cycle:
            self.bus.count += 1
            self.bus.set_clock()
        return self

    def stolen(self, line):
        """The cycles of a line that the CPU does not get."""
        self.go_to(line)
        free = []
        while self.clock.now < (line + 1) * LINE:
            free.append(self.clock.now % LINE)
            self.go_to(line, free[-1] + 1)
        return sorted(set(range(LINE)) - set(free))

    def run(self, lines=0, frames=0):
        self.hardware.run(self.clock.now + lines * LINE + frames * self.frame_cycles)
        return self

    def step(self, count=1):
        for _ in range(count):
            self.hardware.step()
        return self

    @property
    def beam(self):
        return divmod(self.clock.now, LINE)

    def watch(self, place, bits):
        self.hardware.probe.set_trap(self._address(place), bits)
        return self

    def events(self, kind, source=events.CPU):
        """The cycle and value of each record of a kind so far."""
        self.records += self.hardware.log.take()
        rows = zip(*[iter(self.records)] * events.RECORD_WORDS, strict=True)
        return [(cycle, value) for cycle, tag, value, _ in rows if tag >> 8 == source << 8 | kind]
