class Apu:
    def __init__(self, n: str) -> None:
        pass

    def skip_boot(self, now: int, h: bool) -> None:
        pass

    def restart(self, now: int) -> None:
        pass

    def read(self, a: int, now: int) -> int:
        return 0

    def write(self, a: int, v: int, now: int) -> None:
        pass

    def div_edge(self, c: int, h: bool) -> None:
        pass

    def set_speed(self, c: int, h: bool) -> None:
        pass

    def set_sound(self, r: bool, now: int) -> None:
        pass

    def take_sound(self, now: int) -> bytes:
        return b""
