"""Jumping over waits, drawing, recording and slicing a run never change its trace."""

from hypothesis import given, settings
from hypothesis import strategies as st

from jiffyscope.core.events import RECORD_WORDS
from tests.programs import POKEY_TIMER, tima_timer
from tests.support import start

ATARI_WAITS = [
    " LDA RTCLOK+2\n{label} CMP RTCLOK+2\n BEQ {label}",
    "{label} LDA VCOUNT\n CMP #{small}\n BNE {label}",
    " LDA COUNT\n{label} CMP COUNT\n BEQ {label}",
    "{label} LDA RANDOM\n AND #7\n BNE {label}",
    " STA NMIRES\n{label} BIT NMIST\n BVC {label}",
    " LDX #{small}\n{label} STA WSYNC\n DEX\n BPL {label}",
    " LDA #{small}\n STA AUDF1",
    " LDA #{byte}\n STA HPOSP0\n STA GRAFP0\n STA GRACTL",
    " LDA #{byte}\n AND #$3F\n STA SDMCTL\n STA DMACTL",
    " LDA $D004\n ORA $D00C\n STA $81\n STA HITCLR",
    " JSR $DDCC\n LDA #{byte}\n STA AUDC1",
]
GAME_BOY_WAITS = [
    " halt",
    "{label}: ldh a, [rLY]\n cp {small}\n jr nz, {label}",
    "{label}: ldh a, [rSTAT]\n and 3\n jr nz, {label}",
    "{label}: ldh a, [rDIV]\n and 31\n jr nz, {label}",
    "{label}: ldh a, [rTIMA]\n inc a\n jr nz, {label}",
    " xor a\n ldh [$80], a\n{label}: ldh a, [$80]\n and a\n jr z, {label}",
    " ld a, {byte}\n ldh [rSCX], a\n ldh [rSTAT], a\n ldh [rNR22], a\n ldh [rNR24], a",
    " ld a, {small}\n ldh [rTMA], a\n ldh [rDIV], a",
    " ld a, {byte} | 4\n ldh [rTAC], a",
]


def bodies(waits):
    step = st.tuples(st.sampled_from(waits), st.integers(9, 120), st.integers(0, 255))
    return st.lists(step, min_size=2, max_size=6).map(
        lambda steps: "".join(
            text.format(label=f"L{index}", small=small, byte=byte) + "\n"
            for index, (text, small, byte) in enumerate(steps)
        )
    )


def trace(folder, source, suffix, model, frames, plain):
    machine = start(folder, source, suffix, model=model)
    runner, system = machine._runner, machine._system
    records = []
    runner.listeners.append(
        lambda words: records.extend(zip(*[iter(words)] * RECORD_WORDS, strict=True))
    )
    end_cycle = frames * runner.model.frame_cycles
    if plain:
        if model in ("ntsc", "pal"):
            system.hardware.shortcuts = False
        else:
            system.console.set_shortcuts(False)
        machine.record_sound()
        for cycle in range(0, end_cycle, 7919):
            runner.run_slices(cycle, drawing=True)
    runner.run_slices(end_cycle, drawing=plain)
    return sorted(records), machine.cycle, system.registers(), machine.memory[:]


def check(folder, source, suffix, model, frames=12):
    quick, plain = (trace(folder, source, suffix, model, frames, each) for each in (False, True))
    assert quick == plain


@settings(max_examples=80)
@given(bodies(ATARI_WAITS), st.sampled_from(["ntsc", "pal"]))
def test_on_the_atari(tmp_path_factory, body, model):
    source = POKEY_TIMER.replace("WAIT    JMP WAIT", f"WAIT INC $80\n{body} JMP WAIT")
    check(tmp_path_factory.mktemp("atari"), source, ".asm", model)


def test_in_basic(tmp_path):
    source = "10 POKE 540,9:? SQR(I);RND(0):I=I+1\n20 IF PEEK(540) THEN 20\n30 IF I<4 THEN 10\n"
    check(tmp_path, source, ".bas", "ntsc", 120)


@settings(max_examples=80)
@given(bodies(GAME_BOY_WAITS), st.sampled_from(["dmg", "cgb"]))
def test_on_the_game_boy(tmp_path_factory, body, model):
    source = tima_timer(handler="ld a, 1\n ldh [$80], a").replace(
        ".wait\n    halt\n    jr .wait", f"Wait: inc b\n{body} jp Wait"
    )
    check(tmp_path_factory.mktemp("gameboy"), source, ".asm", model)
