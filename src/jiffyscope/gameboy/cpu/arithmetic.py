"""The SM83's instructions that compute."""

# Compiled by mypyc

from typing import Final, final

from mypy_extensions import i64

from jiffyscope.gameboy.cpu.instructions import Instruction, WithOperand, signed
from jiffyscope.gameboy.cpu.sm83 import CARRY, HALF_CARRY, HL, SUBTRACT, ZERO, A, Sm83

# The shifts, in the order of their opcodes.
RLC: Final = 0
RRC: Final = 1
RL: Final = 2
RR: Final = 3
SLA: Final = 4
SRA: Final = 5
SWAP: Final = 6


def _zero(result: i64) -> i64:
    return 0 if result & 0xFF else ZERO


def _carries(left: i64, right: i64, result: i64) -> i64:
    """The H and C flags of a sum or difference of bytes."""
    carried = left ^ right ^ result
    return carried << 1 & HALF_CARRY | carried >> 4 & CARRY


def _subtract(cpu: Sm83, value: i64, borrow: i64) -> i64:
    a = cpu.get(A)
    result = a - value - borrow
    cpu.f = _zero(result) | SUBTRACT | _carries(a, value, result)
    return result & 0xFF


def _shift(cpu: Sm83, kind: i64, value: i64) -> i64:
    carry = cpu.f >> 4 & 1
    if kind == SWAP:
        result = value >> 4 | (value & 0x0F) << 4
        carry = 0
    elif kind & 1:
        top = (
            value & 1
            if kind == RRC
            else (carry if kind == RR else (value >> 7 if kind == SRA else i64(0)))
        )
        result = top << 7 | value >> 1
        carry = value & 1
    else:
        result = value << 1 & 0xFF | (
            value >> 7 if kind == RLC else (carry if kind == RL else i64(0))
        )
        carry = value >> 7
    cpu.f = _zero(result) | carry << 4
    return result


class WithParameter(WithOperand):
    def __init__(self, operand: i64, parameter: i64) -> None:
        super().__init__(operand)
        self.parameter: Final = parameter


@final
class Add(WithParameter):
    """ADD, or ADC if the parameter is `CARRY`."""

    def run(self, cpu: Sm83) -> None:
        value = cpu.load(self.operand)
        a = cpu.get(A)
        result = a + value + ((cpu.f & self.parameter) >> 4)
        cpu.f = _zero(result) | _carries(a, value, result)
        cpu.set(A, result & 0xFF)


@final
class Subtract(WithParameter):
    """SUB, or SBC if the parameter is `CARRY`."""

    def run(self, cpu: Sm83) -> None:
        cpu.set(A, _subtract(cpu, cpu.load(self.operand), (cpu.f & self.parameter) >> 4))


@final
class Compare(WithOperand):
    def run(self, cpu: Sm83) -> None:
        _subtract(cpu, cpu.load(self.operand), 0)


@final
class And(WithOperand):
    def run(self, cpu: Sm83) -> None:
        result = cpu.load(self.operand) & cpu.get(A)
        cpu.f = _zero(result) | HALF_CARRY
        cpu.set(A, result)


@final
class Xor(WithOperand):
    def run(self, cpu: Sm83) -> None:
        result = cpu.load(self.operand) ^ cpu.get(A)
        cpu.f = _zero(result)
        cpu.set(A, result)


@final
class Or(WithOperand):
    def run(self, cpu: Sm83) -> None:
        result = cpu.load(self.operand) | cpu.get(A)
        cpu.f = _zero(result)
        cpu.set(A, result)


@final
class Count(WithParameter):
    """INC or DEC of a byte, by a parameter of 1 or -1."""

    def run(self, cpu: Sm83) -> None:
        value = cpu.load(self.operand)
        result = value + self.parameter
        half_carry = _carries(value, 1, result) & HALF_CARRY
        cpu.f = _zero(result) | self.parameter & SUBTRACT | half_carry | cpu.f & CARRY
        cpu.store(self.operand, result & 0xFF)


@final
class CountPair(WithParameter):
    def run(self, cpu: Sm83) -> None:
        cpu.idle()
        cpu.set_pair(self.operand, (cpu.get_pair(self.operand) + self.parameter) & 0xFFFF)


@final
class AddToHl(WithOperand):
    def run(self, cpu: Sm83) -> None:
        cpu.idle()
        hl, value = cpu.hl(), cpu.get_pair(self.operand)
        result = hl + value
        cpu.f = cpu.f & ZERO | _carries(hl >> 8, value >> 8, result >> 8)
        cpu.set_pair(HL, result & 0xFFFF)


@final
class OffsetSp(WithOperand):
    """ADD SP,e or LD HL,SP+e. The flags are those of the low bytes."""

    def run(self, cpu: Sm83) -> None:
        offset = signed(cpu.fetch())
        result = cpu.sp + offset
        cpu.f = _carries(cpu.sp, offset, result)
        cpu.idle()
        if self.operand != HL:
            cpu.idle()
        cpu.set_pair(self.operand, result & 0xFFFF)


@final
class DecimalAdjust(Instruction):
    def run(self, cpu: Sm83) -> None:
        a, flags = cpu.get(A), cpu.f
        added = not flags & SUBTRACT
        adjustment: i64 = 0
        if flags & HALF_CARRY or (added and a & 0x0F > 9):
            adjustment = 0x06
        if flags & CARRY or (added and a > 0x99):
            adjustment |= 0x60
            flags |= CARRY
        result = a + adjustment if added else a - adjustment
        cpu.f = _zero(result) | flags & (SUBTRACT | CARRY)
        cpu.set(A, result & 0xFF)


@final
class Complement(Instruction):
    def run(self, cpu: Sm83) -> None:
        cpu.f |= SUBTRACT | HALF_CARRY
        cpu.set(A, cpu.get(A) ^ 0xFF)


@final
class SetCarry(Instruction):
    def run(self, cpu: Sm83) -> None:
        cpu.f = cpu.f & ZERO | CARRY


@final
class ComplementCarry(Instruction):
    def run(self, cpu: Sm83) -> None:
        cpu.f = cpu.f & (ZERO | CARRY) ^ CARRY


@final
class RotateA(WithParameter):
    def run(self, cpu: Sm83) -> None:
        cpu.set(A, _shift(cpu, self.parameter, cpu.get(A)))
        cpu.f &= CARRY


@final
class Shift(WithParameter):
    def run(self, cpu: Sm83) -> None:
        cpu.store(self.operand, _shift(cpu, self.parameter, cpu.load(self.operand)))


@final
class CheckBit(WithParameter):
    def run(self, cpu: Sm83) -> None:
        cpu.f = _zero(cpu.load(self.operand) & self.parameter) | HALF_CARRY | cpu.f & CARRY


@final
class ResetBit(WithParameter):
    def run(self, cpu: Sm83) -> None:
        cpu.store(self.operand, cpu.load(self.operand) & ~self.parameter)


@final
class SetBit(WithParameter):
    def run(self, cpu: Sm83) -> None:
        cpu.store(self.operand, cpu.load(self.operand) | self.parameter)


@final
class Prefix(Instruction):
    def __init__(self, instructions: list[Instruction]) -> None:
        self.instructions: Final = instructions

    def run(self, cpu: Sm83) -> None:
        self.instructions[cpu.fetch()].run(cpu)
