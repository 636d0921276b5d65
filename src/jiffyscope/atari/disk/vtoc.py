"""The VTOC: a DOS 2 disk's map of free sectors.

Sector 360 holds a format code, the total and free counts, and from byte 10 a bit for each sector.
DOS 2.5 maps sectors 720 to 1023 in sector 1024, with a count of their own. On a larger disk MyDOS
runs the map on into sectors 359, 358 and so on, and adds its length in pages to the code.
"""

import struct

from jiffyscope.atari.disk.disk import BOOT_SECTORS, ENHANCED_DENSITY
from jiffyscope.atari.disk.transfers import Code, DosError, Steps
from jiffyscope.atari.disk.volume import DIRECTORY_SECTOR, SHORT_LINK_SECTORS, Volume

VTOC_SECTOR = 360
HEADER = struct.Struct("<BHH")
COUNT = struct.Struct("<H")
FREE_COUNT_OFFSET = 3
MAP_OFFSET = 10
DOS_2_CODE = 2
PAGE_BYTES = 256

HIGH_SECTORS = range(720, SHORT_LINK_SECTORS)
HIGH_VTOC_SECTOR = 1024
HIGH_MAP_OFFSET = 84  # before it is a copy of the low map's end
HIGH_FREE_COUNT_OFFSET = 122
LOW_MAP_END = 100


class Vtoc:
    """Reads its sectors when it needs them, and keeps them until `save`."""

    def __init__(self, volume: Volume) -> None:
        self._volume = volume
        self._sectors: dict[int, bytearray] = {}
        self._changed: set[int] = set()
        self._lowest_free = 0
        self._code = DOS_2_CODE
        self.has_high_map = False

    def free_count(self) -> Steps[int]:
        yield from self._open()
        count: int = COUNT.unpack_from(self._sectors[VTOC_SECTOR], FREE_COUNT_OFFSET)[0]
        if self.has_high_map:
            high = yield from self._fetch(HIGH_VTOC_SECTOR)
            count += COUNT.unpack_from(high, HIGH_FREE_COUNT_OFFSET)[0]
        return count

    def needs_long_links(self) -> Steps[bool]:
        yield from self._open()
        return self._last_sector() >= SHORT_LINK_SECTORS

    def allocate(self, long_links: bool) -> Steps[int]:
        yield from self._open()
        for run in self._data_sectors():
            stop = run.stop if long_links else min(run.stop, SHORT_LINK_SECTORS)
            for sector in range(max(run.start, self._lowest_free), stop):
                if (yield from self._mark(sector, free=False)):
                    self._lowest_free = sector + 1
                    return sector
        raise DosError(Code.DISK_FULL)

    def release(self, sector: int) -> Steps[None]:
        yield from self._open()
        if any(sector in run for run in self._data_sectors()):
            yield from self._mark(sector, free=True)
            self._lowest_free = min(self._lowest_free, sector)

    def save(self) -> Steps[None]:
        if self._changed and self.has_high_map:
            high = yield from self._fetch(HIGH_VTOC_SECTOR)
            low = self._sectors[VTOC_SECTOR]
            high[:HIGH_MAP_OFFSET] = low[LOW_MAP_END - HIGH_MAP_OFFSET : LOW_MAP_END]
            self._changed.add(HIGH_VTOC_SECTOR)
        for sector in sorted(self._changed):
            yield from self._volume.write(sector, self._sectors[sector])
        self._changed.clear()

    def create(self) -> Steps[None]:
        """Write the map of a blank disk."""
        count, sector_bytes = geometry = self._volume.disk.geometry
        self.has_high_map = geometry == ENHANCED_DENSITY
        map_pages = -(-(MAP_OFFSET + count // 8 + 1) // PAGE_BYTES)
        is_small = count < SHORT_LINK_SECTORS or self.has_high_map
        self._code = DOS_2_CODE if is_small else DOS_2_CODE + map_pages
        bits = 8 * sector_bytes * VTOC_SECTOR
        runs = self._data_sectors()
        ones = sum(((1 << len(run)) - 1) << (bits - run.stop) for run in runs)
        whole_map = bytes(MAP_OFFSET) + ones.to_bytes(bits // 8)
        self._sectors = {
            sector: bytearray(whole_map[index * sector_bytes : (index + 1) * sector_bytes])
            for index, sector in enumerate(range(VTOC_SECTOR, self._lowest_own_sector() - 1, -1))
        }
        total = sum(map(len, runs))
        high_count = len(runs[-1]) if self.has_high_map else 0
        HEADER.pack_into(self._sectors[VTOC_SECTOR], 0, self._code, total, total - high_count)
        if self.has_high_map:
            self._sectors[VTOC_SECTOR][LOW_MAP_END:] = bytes(sector_bytes - LOW_MAP_END)
            high_map = whole_map[LOW_MAP_END:][: HIGH_FREE_COUNT_OFFSET - HIGH_MAP_OFFSET]
            high = bytes(HIGH_MAP_OFFSET) + high_map + COUNT.pack(high_count)
            self._sectors[HIGH_VTOC_SECTOR] = bytearray(high.ljust(sector_bytes, b"\0"))
        self._changed = set(self._sectors)
        self._lowest_free = 0
        yield from self.save()

    def _open(self) -> Steps[None]:
        self._code, total, _ = HEADER.unpack_from((yield from self._fetch(VTOC_SECTOR)))
        if self._code < DOS_2_CODE or self._lowest_own_sector() <= BOOT_SECTORS:
            raise DosError(Code.NOT_DOS_2)
        is_enhanced = self._volume.disk.geometry == ENHANCED_DENSITY
        self.has_high_map = is_enhanced and self._code == DOS_2_CODE and total > HIGH_SECTORS.start

    def _fetch(self, sector: int) -> Steps[bytearray]:
        if sector not in self._sectors:
            self._sectors[sector] = bytearray((yield from self._volume.read(sector)))
        return self._sectors[sector]

    def _lowest_own_sector(self) -> int:
        map_bytes = (self._code - DOS_2_CODE) * PAGE_BYTES
        return VTOC_SECTOR + 1 - max(1, map_bytes // self._volume.disk.geometry.sector_bytes)

    def _last_sector(self) -> int:
        if self.has_high_map:
            return HIGH_SECTORS[-1]
        map_bits = ((self._code - DOS_2_CODE) * PAGE_BYTES - MAP_OFFSET) * 8
        mapped = HIGH_SECTORS.start if self._code == DOS_2_CODE else map_bits
        return min(self._volume.disk.geometry.sector_count, mapped - 1)

    def _data_sectors(self) -> list[range]:
        """Those that a file may have, whatever a damaged map says. DOS 2.5 skips 720."""
        below = range(BOOT_SECTORS + 1, self._lowest_own_sector())
        directory_end = DIRECTORY_SECTOR + self._volume.disk.directory_sectors
        if self.has_high_map:
            return [below, range(directory_end, HIGH_SECTORS.start), HIGH_SECTORS[1:]]
        return [below, range(directory_end, self._last_sector() + 1)]

    def _place(self, sector: int) -> tuple[int, int]:
        """The sector and the offset of the byte that maps a sector."""
        if self.has_high_map and sector in HIGH_SECTORS:
            return HIGH_VTOC_SECTOR, HIGH_MAP_OFFSET + (sector - HIGH_SECTORS.start) // 8
        index, offset = divmod(MAP_OFFSET + sector // 8, self._volume.disk.geometry.sector_bytes)
        return VTOC_SECTOR - index, offset

    def _mark(self, sector: int, free: bool) -> Steps[bool]:
        """False if it was already so marked."""
        holder, offset = self._place(sector)
        data = yield from self._fetch(holder)
        bit = 0x80 >> sector % 8
        if bool(data[offset] & bit) == free:
            return False
        data[offset] ^= bit
        counter, count_offset = VTOC_SECTOR, FREE_COUNT_OFFSET
        if holder == HIGH_VTOC_SECTOR:
            counter, count_offset = holder, HIGH_FREE_COUNT_OFFSET
        count = COUNT.unpack_from(self._sectors[counter], count_offset)[0] + (1 if free else -1)
        COUNT.pack_into(self._sectors[counter], count_offset, count & 0xFFFF)
        self._changed |= {holder, counter}
        return True
