"""A saving process that hangs or dies costs one file, and the page names it."""

from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from dashboard.render.export import saving
from dashboard.views.save_menu import SaveMenu
from plurality import LimitError

# It stands in for `files.main`, and obeys what is sent as the form.
_OBEDIENT = """
import os, pickle, sys, time
while True:
    _, form = pickle.load(sys.stdin.buffer)
    if form == "die":
        os._exit(1)
    if form == "hang":
        time.sleep(600)
    pickle.dump(form.encode(), sys.stdout.buffer)
    sys.stdout.flush()
"""


def test_saves_go_on_after_one_dies_or_hangs(monkeypatch):
    monkeypatch.setattr(saving, "_START", _OBEDIENT)
    process = saving._RenderProcess()
    with pytest.raises(LimitError, match="stopped"):
        process.render(None, "die")
    assert process.render(None, "svg") == b"svg"
    with monkeypatch.context() as patch:
        patch.setattr(saving, "_LONGEST", 0.2)
        with pytest.raises(LimitError, match="more than"):
            process.render(None, "hang")
    assert process.render(None, "pdf") == b"pdf"
    process._rest()


def test_each_lost_file_is_named():
    context, jobs = Mock(), {name: SimpleNamespace(done=False, error="Why.") for name in "ab"}
    context.jobs.ask = lambda key, *_: jobs[key]
    menu = SaveMenu(context, {})
    menu._asked = {name: f"{name}.png" for name in jobs}
    for job in jobs.values():
        job.done = True
        menu.refresh()
    context.outbox.note.assert_called_with(["a.png was not saved. Why.", "b.png was not saved. Why."])
