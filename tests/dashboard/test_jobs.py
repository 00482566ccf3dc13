import itertools
import threading
from functools import partial

import numpy as np
import pytest

from dashboard.jobs import warmup
from dashboard.jobs.pool import Jobs, Pool
from dashboard.jobs.shared import HEAVY, shared
from dashboard.protocol import actions
from dashboard.state import State
from dashboard.views.context import Context
from dashboard.views.live.collector import Collector
from dashboard.views.live.times import TimesPane
from engine import InputError, Model
from tests.support import wait_until


def test_tabs_take_equal_turns_however_many_jobs_they_have(monkeypatch):
    monkeypatch.setattr("dashboard.jobs.pool._TURN", 0)
    pool, turns, go = Pool(1), [], threading.Event()

    def work(name):
        go.wait()
        while len(turns) < 400:
            turns.append(name)
            yield 0.5

    greedy, modest = Jobs(), Jobs()
    jobs = [greedy.ask(i, lambda: work("greedy"), pool) for i in range(9)]
    jobs.append(modest.ask(0, lambda: work("modest"), pool))
    go.set()
    wait_until(lambda: all(job.done for job in jobs))
    assert abs(turns.count("greedy") - turns.count("modest")) <= 2


def test_a_job_stops_when_nobody_asks_for_it():
    jobs, closed = Jobs(), threading.Event()

    def endless():
        try:
            yield from itertools.repeat(0.5)
        finally:
            closed.set()

    job = jobs.ask("key", endless)
    jobs.drop_unasked()
    wait_until(lambda: job.progress)
    assert jobs.ask("key", endless) is job
    jobs.drop_unasked()
    assert not closed.is_set()
    jobs.drop_unasked()
    assert closed.wait(30)


def test_tabs_share_one_job_which_lives_while_any_of_them_asks():
    go, started, woken = threading.Event(), [], []

    def work():
        started.append(True)
        while not go.wait(0.001):
            yield 0.5
        return 7

    in_common = {}
    tabs = [Jobs(partial(woken.append, number), in_common) for number in range(3)]
    (job,) = {tab.share("in common", work) for tab in tabs}
    for _ in range(2):
        tabs[0].drop_unasked()
    go.set()
    wait_until(lambda: len(woken) == 2)
    assert (job.result, started, sorted(woken)) == (7, [True], [1, 2])
    for tab in tabs * 2:
        tab.drop_unasked()
    assert in_common == {}


def test_a_refusal_becomes_the_jobs_message():
    def refuse():
        yield 0.0
        raise InputError("Too big.")

    job = Jobs().ask("key", refuse)
    wait_until(lambda: job.done)
    assert job.error == "Too big."


def test_heavy_work_runs_one_at_a_time_and_once_for_all_tabs():
    pool, events = Pool(3), []

    def task(name):
        events.append(name)
        yield from itertools.repeat(0.5, 200_000)
        events.append(name)
        return name

    tabs = [(Jobs(), name) for name in "abab"]

    def ask_all():
        return [
            jobs.ask(0, lambda n=name: shared(("test", n), lambda: task(n), HEAVY), pool)
            for jobs, name in tabs
        ]

    wait_until(lambda: all(job.done for job in ask_all()))
    assert [job.result for job in ask_all()] == list("abab")
    assert "".join(events) in ("aabb", "bbaa")


def test_the_ecdf_always_holds_the_first_runs_in_order():
    model, jobs, sizes = Model(0.35, 3, 60), Jobs(), set()
    collector, expected = Collector(model, 4, 5000), model.sample(5000, seed=4).sweeps

    def poll():
        collector.poll(jobs, gap=0, paced=False)
        if latest := collector.latest:
            sizes.add(len(latest.samples))
            assert np.array_equal(latest.samples.sweeps, expected[: len(latest.samples)])
        return 5000 in sizes

    wait_until(poll)
    assert len(sizes) > 1


@pytest.mark.parametrize(
    ("broken", "kind"),
    [
        ("dashboard.views.live.times.writing_csv", "note"),
        ("dashboard.views.live.collector.ecdf", "texts"),
        ("dashboard.jobs.shared.exact_curve", "texts"),
    ],
)
def test_a_background_jobs_error_reaches_the_page_and_the_log(monkeypatch, caplog, broken, kind):
    monkeypatch.setattr("dashboard.failures._logged", {})
    monkeypatch.setattr(broken, lambda *arguments: 1 / 0)
    warmup.wait()
    context, message = Context(State(N=20, runs=50)), {}
    pane = TimesPane(context)

    def told():
        pane.refresh()
        message.update(context.outbox.take())
        if kind == "note" and context.outbox.shown["texts"]["runs"] == "50" and not message.get("asked"):
            message["asked"] = context.handle(actions.DownloadRuns()) or True
        return "could not be computed" in str(message.get(kind, ""))

    wait_until(told)
    assert "download" not in message
    assert "ZeroDivisionError" in caplog.text
