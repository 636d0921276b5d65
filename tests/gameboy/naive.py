"""The Game Boy's timer one M-cycle at a time, from Pan Docs' diagrams and the console dumps."""

COUNTER_BITS = (9, 3, 5, 7)


class NaiveTimer:
    def __init__(self, counter=0, enable_after_detector=False):
        self.counter = counter
        self.enable_after_detector = enable_after_detector
        self.tima = self.tma = self.tac = self.flags = 0
        self.double_speed = self.overflowed = self.reloading = False
        self.m_cycle = 0
        self.events = []
        self.signal, self.apu_signal = self.signals()

    def signals(self):
        selected = self.counter >> COUNTER_BITS[self.tac & 3] & 1
        enabled = self.enable_after_detector or self.tac >> 2
        return selected & enabled, self.counter >> (13 if self.double_speed else 12) & 1

    def detect_edges(self):
        signal, apu_signal = self.signals()
        passes = self.tac & 4 or not self.enable_after_detector
        if self.signal > signal and passes and not self.reloading:
            self.tima = (self.tima + 1) % 256
            self.overflowed |= self.tima == 0
        if self.apu_signal > apu_signal:
            self.events.append((self.m_cycle, "div-apu"))
        self.signal, self.apu_signal = signal, apu_signal

    def step(self):
        self.m_cycle += 1
        self.reloading, self.overflowed = self.overflowed, False
        if self.reloading:
            self.tima = self.tma
            self.flags |= 4
            self.events.append((self.m_cycle, "reload"))
        self.counter = (self.counter + 4) % 0x10000
        self.detect_edges()

    def write(self, name, value):
        if name == "DIV":
            self.counter = 0
        elif name == "TAC":
            self.tac = value & 7
        elif name == "IF":
            self.flags = value & 0x1F
        elif name == "TMA":
            self.tma = value
            if self.reloading:
                self.tima = value
        elif not self.reloading:
            self.tima, self.overflowed = value, False
        self.detect_edges()

    def registers(self):
        return {
            "DIV": self.counter >> 8,
            "TIMA": self.tima,
            "TMA": self.tma,
            "TAC": self.tac | 0xF8,
            "IF": self.flags | 0xE0,
        }
