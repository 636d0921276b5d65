from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jiffyscope import Error
from jiffyscope.gameboy import Timer
from tests.gameboy.naive import COUNTER_BITS, NaiveTimer

WRITES = st.one_of(
    st.tuples(st.just("TAC"), st.integers(0, 7)),
    st.tuples(st.sampled_from(["TIMA", "TMA"]), st.sampled_from([0, 0x23, 0xFD, 0xFE, 0xFF, 0xFF])),
    st.tuples(st.sampled_from(["DIV", "IF"]), st.just(0)),
)
PAUSES = st.one_of(st.integers(1, 6), st.integers(1, 70), st.integers(1, 1500))


@settings(max_examples=600)
@given(
    st.sampled_from(["dmg", "cgb", "cgb-pandocs", "double"]),
    st.integers(0, 0x3FFF),
    st.lists(st.tuples(PAUSES, WRITES), min_size=4, max_size=30),
)
def test_the_lazy_timer_matches_a_naive_one(model, counter, steps):
    if model == "double":
        timer, naive = Timer("cgb"), NaiveTimer()
        timer.switch_speed()
        naive.double_speed = True
    else:
        timer = Timer(model, counter=4 * counter)
        naive = NaiveTimer(4 * counter, enable_after_detector=model == "cgb-pandocs")
    for pause, write in [(1, ("TMA", 0xFE)), (1, ("TIMA", 0xFE)), (1, ("TAC", 5)), *steps]:
        timer.step(pause)
        for _ in range(pause):
            naive.step()
        assert {name: timer.read(name) for name in naive.registers()} == naive.registers()
        timer.write(*write)
        naive.write(*write)
    events = [each[:2] for each in timer.take_events() if each.kind in ("reload", "div-apu")]
    assert sorted(events) == sorted(naive.events)


def tac_experiment(model, double_speed, old, new, phase):
    timer = Timer(model)
    if double_speed:
        timer.switch_speed()
    timer.write("TAC", old)
    for m_cycles, name, value in ((6, "TIMA", 0), (4, "DIV", 0), (phase + 3, "TAC", new)):
        timer.step(m_cycles)
        timer.write(name, value)
    timer.step(3)
    return timer.read("TIMA"), [event.kind for event in timer.take_events()]


@pytest.mark.parametrize(
    ("model", "names"), [("dmg", ["real_gb"]), ("cgb", ["real_gbc_1", "real_gbc_2"])]
)
def test_every_tac_write_against_real_consoles(shared, model, names):
    dumps = [(shared / f"data/tac-dumps/{name}.sav").read_bytes() for name in names]
    cells = product(range(len(names)), range(8), range(8), range(256))
    for index, cell in enumerate(cells):
        tima, kinds = tac_experiment(model, *cell)
        allowed = {tima, tima + 1} if "console-dependent" in kinds else {tima}
        assert {dump[index] for dump in dumps} <= allowed, cell


def test_a_tac_write_ticks_exactly_when_the_gated_bit_falls():
    for old, new, phase in product(range(8), range(8), range(256)):
        timer = Timer(counter=0)
        timer.write("TAC", old)
        timer.step(phase)
        before = timer.read("TIMA")
        timer.write("TAC", new)
        gated = [tac >> 2 & 4 * phase >> COUNTER_BITS[tac & 3] & 1 for tac in (old, new)]
        assert timer.read("TIMA") - before == (gated == [1, 0]), (old, new, phase)


def test_the_overflow_cycle_by_cycle():
    timer = Timer(counter=4 * 0x2B)
    for name, value in {"TAC": 0xFD, "TMA": 0x23, "TIMA": 0xFE}.items():
        timer.write(name, value)
    seen = []
    for _ in range(10):
        seen.append((timer.read("TIMA"), timer.interrupt))
        timer.step()
    assert [tima for tima, _ in seen] == [0xFE, *[0xFF] * 4, 0, 0x23, 0x23, 0x23, 0x24]
    assert [requested for _, requested in seen] == [False] * 6 + [True] * 4


def test_stop_resets_the_counter_and_holds_it():
    timer = Timer(counter=0x1200)
    timer.write("TAC", 4)
    timer.stop()
    timer.step(1000)
    assert (timer.counter, timer.read("TIMA")) == (0, 1)
    assert {(each.kind, each.cause) for each in timer.take_events()} >= {("extra-tick", "stop")}
    timer.resume()
    timer.step(64)
    assert timer.read("DIV") == 1


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: Timer("ntsc"),
        lambda: Timer(counter=2),
        lambda: Timer().write("LY", 0),
        lambda: Timer().write("TMA", 256),
        lambda: Timer().step(-1),
        lambda: Timer().switch_speed(),
    ],
)
def test_misuse(misuse):
    with pytest.raises(Error):
        misuse()
