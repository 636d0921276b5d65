"""Open files. Each holds one sector at a time, as DOS 2 does, and so makes the same transfers."""

from jiffyscope.atari.disk.transfers import Code, DosError, Steps
from jiffyscope.atari.disk.volume import IN_USE, LONG_LINKS, OPEN, Block, Entry, Volume
from jiffyscope.atari.disk.vtoc import HIGH_SECTORS, Vtoc


class File:
    """Refuses everything but `close`. Each kind of file allows what it can do."""

    def get(self) -> Steps[tuple[int, Code]]:
        yield from ()
        raise DosError(Code.WRITE_ONLY)

    def put(self, byte: int) -> Steps[None]:
        yield from ()
        raise DosError(Code.READ_ONLY)

    def note(self) -> tuple[int, int]:
        """The sector, and the byte in it, that come next."""
        raise DosError(Code.BAD_COMMAND)

    def point(self, sector: int, offset: int) -> Steps[None]:
        yield from ()
        raise DosError(Code.BAD_POINT)

    def close(self) -> Steps[None]:
        yield from ()


class Listing(File):
    def __init__(self, text: bytes) -> None:
        self._bytes = iter(text)

    def get(self) -> Steps[tuple[int, Code]]:
        yield from ()
        byte = next(self._bytes, None)
        if byte is None:
            raise DosError(Code.END_OF_FILE)
        return byte, Code.SUCCESS


class Reader(File):
    """A file open for reading, or for updating in place."""

    def __init__(self, volume: Volume, entry: Entry, first: Block, updates: bool) -> None:
        self._volume = volume
        self._entry = entry
        self._updates = updates
        self._block = first
        self._offset = 0
        self._changed = False
        self._visited = {first.sector}

    def get(self) -> Steps[tuple[int, Code]]:
        offset = yield from self._advance()
        block = self._block
        is_last = self._offset == len(block.data) and not block.next_sector
        return block.data[offset], Code.LAST_BYTE if is_last else Code.SUCCESS

    def put(self, byte: int) -> Steps[None]:
        if not self._updates:
            raise DosError(Code.READ_ONLY)
        offset = yield from self._advance()
        self._block.data[offset] = byte
        self._changed = True

    def note(self) -> tuple[int, int]:
        return self._block.sector, self._offset

    def point(self, sector: int, offset: int) -> Steps[None]:
        if sector != self._block.sector:
            yield from self._move_to(sector)
        self._visited = {sector}
        if offset > len(self._block.data):
            raise DosError(Code.BAD_POINT_BYTE)
        self._offset = offset

    def close(self) -> Steps[None]:
        if self._changed:
            yield from self._volume.write_block(self._entry, self._block)
            self._changed = False

    def _advance(self) -> Steps[int]:
        """Pass the next byte, and return its offset in the block."""
        while self._offset >= len(self._block.data):
            sector = self._block.next_sector
            if not sector:
                raise DosError(Code.END_OF_FILE)
            if sector in self._visited:
                raise DosError(Code.BROKEN_CHAIN)
            yield from self._move_to(sector)
            self._visited.add(sector)
        self._offset += 1
        return self._offset - 1

    def _move_to(self, sector: int) -> Steps[None]:
        yield from self.close()
        self._block = yield from self._volume.read_block(self._entry, sector)
        self._offset = 0


class Writer(File):
    """Writes a new chain of sectors, which `close` makes the file or joins to its `tail`."""

    def __init__(
        self, volume: Volume, vtoc: Vtoc, entry: Entry, first_sector: int, tail: Block | None
    ) -> None:
        self.volume = volume
        self.entry = entry
        self._vtoc = vtoc
        self._tail = tail
        self._sectors = [first_sector]
        self._data = bytearray()

    def put(self, byte: int) -> Steps[None]:
        if len(self._data) == self.volume.block_bytes:
            yield from self._begin_sector()
        self._data.append(byte)

    def put_all(self, data: bytes) -> Steps[None]:
        """Write the whole of a new file."""
        size = self.volume.block_bytes
        self._data[:] = data[:size]
        for start in range(size, len(data), size):
            yield from self._begin_sector()
            self._data[:] = data[start : start + size]

    def note(self) -> tuple[int, int]:
        return self._sectors[-1], len(self._data)

    def close(self) -> Steps[None]:
        volume, entry = self.volume, self.entry
        if self._tail and not self._data:
            yield from self._vtoc.release(self._sectors[0])
            yield from self._vtoc.save()
            return
        yield from volume.write_block(entry, Block(self._sectors[-1], self._data, 0))
        yield from self._vtoc.save()
        if self._tail:
            yield from volume.write_block(entry, self._tail._replace(next_sector=self._sectors[0]))
        else:
            entry.flags &= ~OPEN
        if self._vtoc.has_high_map and max(self._sectors) in HIGH_SECTORS:
            entry.flags = entry.flags & ~IN_USE | OPEN
        entry.sector_count += len(self._sectors)
        yield from volume.write_entry(entry)

    def _begin_sector(self) -> Steps[None]:
        sector = yield from self._vtoc.allocate(bool(self.entry.flags & LONG_LINKS))
        yield from self.volume.write_block(self.entry, Block(self._sectors[-1], self._data, sector))
        self._sectors.append(sector)
        self._data = bytearray()
