import shlex
from concurrent.futures import ThreadPoolExecutor

import pytest

import jiffyscope
from jiffyscope.core.models import MODELS
from jiffyscope.studies.sweeping import choose_phases
from tests.support import write

# Reads the clock's low bytes a while apart, once, with the low one about to carry.
TORN_READ = """
        *= $2000
        LDA #255
        STA RTCLOK+2
        LDX #0
EARLY   DEX
        BNE EARLY
        LDA RTCLOK+2
        STA $80
        LDX #100
PAUSE   DEX
        BNE PAUSE
        LDA RTCLOK+1
        STA $81
DONE    JMP DONE
"""

# Writes TIMA once, a fixed time after starting it a tick from overflow.
CANCELLED_OVERFLOW = """
SECTION "timer", ROM0[$50]
    reti
SECTION "main", ROM0[$150]
Start:
    ld a, 4
    ldh [rIE], a
    ld a, $FF
    ldh [rTIMA], a
    ld a, 6
    ldh [rTAC], a
    ei
    ld a, $80
    ldh [rTIMA], a
.done
    jr .done
"""


@pytest.mark.parametrize(
    ("source", "code", "phases"),
    [(TORN_READ, "torn-read", 64), (CANCELLED_OVERFLOW, "overflow-cancelled", 16)],
    ids=["atari", "gameboy"],
)
def test_a_sweep_finds_what_the_default_phase_misses(cli, tmp_path, source, code, phases):
    path = write(tmp_path, source)
    assert code not in cli("run", path, "--frames", "3").out
    result = cli("sweep", path, "--frames", "3", "--phases", phases)
    assert code in result.out
    printed = next(line for line in result.out.splitlines() if "--phase" in line)
    assert f"[{code}]" in cli(*shlex.split(printed)[1:]).out


def test_a_crash_in_some_phases_fails_the_sweep(cli, tmp_path):
    source = " *= $2000\n LDA VCOUNT\n CMP #60\n BCC *+3\n .BYTE $12\nDONE JMP DONE\n"
    result = cli("sweep", write(tmp_path, source), "--frames", "1", "--phases", "6", "--json")
    states = {each["name"]: each["phases"] for each in result.data["differences"]}
    assert (result.status, set(states)) == (1, {"running", "crashed"})
    assert sorted(states["running"] + states["crashed"]) == result.data["phases"]


def test_the_default_phases_meet_every_phase_of_the_dividers():
    assert len({phase % 1024 for phase in choose_phases(256, MODELS["dmg"], 0)}) == 256
    for name in ("ntsc", "pal"):
        phases = choose_phases(256, MODELS[name], 0)
        assert [len({phase % ticks for phase in phases}) for ticks in (28, 114)] == [28, 114]


def test_a_measure_of_ones_own_on_any_executor(tmp_path):
    path = write(tmp_path, CANCELLED_OVERFLOW)
    with ThreadPoolExecutor(1) as executor:
        result = jiffyscope.sweep(
            path,
            phases=[0, 256],
            frames=0,
            measure=lambda machine: machine.memory["DIV"],
            executor=executor,
        )
    assert [(each.value, each.phases) for each in result.differences] == [
        (str(0xAB), (0,)),
        (str(0xAC), (256,)),
    ]


def test_a_dask_cluster_gives_what_local_processes_do(tmp_path):
    distributed = pytest.importorskip("distributed")
    path = write(tmp_path, CANCELLED_OVERFLOW)
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(dashboard_address="127.0.0.1:0", **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        remote = jiffyscope.sweep(path, phases=16, frames=2, executor=client.get_executor())
    assert remote == jiffyscope.sweep(path, phases=16, frames=2)
    assert "overflow-cancelled" in [each.name for each in remote.differences]
