import pytest

from jiffyscope.analysis.series import Handler, Series, Spread
from jiffyscope.analysis.totals import MAX_KEPT_EVENTS, HandlerTally, Tally
from jiffyscope.core.models import MODELS

DMG = MODELS["dmg"]


def series_at(cycles):
    tally = Tally()
    for cycle in cycles:
        tally.add(cycle, 0, 0)
    return Series("tima", tally, DMG)


def test_period_rate_and_jitter():
    series = series_at([70_000, 71_000, 72_050, 73_072])
    assert series.period == Spread(1000, 1024, 1050, worst_cycle=71_000, worst_frame=1)
    assert (series.hz, series.jitter, series[-1].cycle) == (4096, 50, 73_072)


def test_one_event_has_no_period():
    series = series_at([5])
    assert (series.count, series.hz, series.period) == (1, 0, Spread())


def test_totals_go_on_past_the_kept_events_and_iteration_says_so():
    series = series_at(range(0, 16 * (MAX_KEPT_EVENTS + 10), 16))
    assert (series.count, len(series)) == (MAX_KEPT_EVENTS + 10, MAX_KEPT_EVENTS)
    assert series.hz == 262_144
    with pytest.warns(UserWarning, match="only the first 500,000 of 500,010"):
        iter(series)


def test_the_worst_frame_is_where_the_run_began_even_if_others_nested_in_it():
    tally = HandlerTally()
    tally.enter(70_000)
    tally.enter(70_100)
    tally.leave(70_400, 300)
    tally.leave(71_000, 700)
    handler = Handler("tima", tally, DMG, lambda: 100_000)
    assert (handler.count, handler.worst_frame, handler.load) == (2, 0, 0.01)
