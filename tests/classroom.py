"""A class without sockets or browsers: its server, and pages that act on what they were last told."""

import io
import json
from functools import partial

import pandas as pd

from dashboard.paths import PACKAGE
from dashboard.protocol import actions
from dashboard.protocol.encoding import encoded
from dashboard.state import State
from dashboard.teaching.classroom import tables
from dashboard.teaching.classroom.journal import Journal
from dashboard.teaching.classroom.participant import Participant
from dashboard.teaching.lessons import library
from dashboard.teaching.lessons.guide import Guide
from dashboard.teaching.lessons.page_data import page_data
from dashboard.views.context import Context
from dashboard.views.live.tab import LiveTab
from engine import InputError

read_lessons = partial(library.load, PACKAGE)


def lesson_text(*steps):
    """Each step is a question and its choices."""
    asked = (
        f'[[step]]\ntext = ""\nquestion = "{question}"\nchoices = {json.dumps(choices)}\nanswer = 1\n'
        for question, choices in steps
    )
    return 'title = "Mine"\n' + "".join(asked)


def start(afresh=False):
    """A server's journal and room."""
    journal = Journal(5006)
    return journal, journal.open("", afresh, read_lessons()[0])


def counted(room):
    """The votes for each question and choice, as the teacher downloads them."""
    table = pd.read_csv(io.BytesIO(tables.tallies(room).encode()))
    return table[table.votes > 0].groupby(["question", "answer"]).votes.sum().to_dict()


class Page:
    """A student's, or with no `browser` the teacher's. It learns nothing until it is told to `look`."""

    def __init__(self, room, browser=None):
        self.browser, self.seen = browser, {}
        lessons = {name: page_data(name, lesson) for name, lesson in read_lessons()[0].items()}
        self.lessons = json.loads(encoded(lessons))
        self.connect(room)

    def connect(self, room):
        """To a server that knows nothing of this page."""
        self.room, self.context = room, Context(State())
        self.guide, self.live = Guide(self.context, *read_lessons()), LiveTab(self.context)
        self._participant = Participant(
            room, self.context, self.guide, read_lessons, self.live, lambda: True, lambda: None
        )
        versions = [{"name": name, "version": lesson["version"]} for name, lesson in self.lessons.items()]
        self.send("have-lessons", versions=versions)
        self.send("join", browser=self.browser) if self.browser else self.press("teach")
        self.look()

    def send(self, name, **details):
        """Returns the reason for a refusal."""
        try:
            self.context.handle(actions.read({"do": name, **details}))
        except InputError as error:
            return str(error)
        return None

    def look(self):
        """Returns the message that it took in."""
        self._participant.refresh()
        message = json.loads(encoded(self.context.outbox.take()))
        self.lessons = {name: it for name, it in (self.lessons | message.get("lessons", {})).items() if it}
        self.seen = message.get("classroom", self.seen)
        return message

    @property
    def at(self):
        return self.seen["position"]

    @property
    def panel(self):
        return self.seen["panel"]

    @property
    def step(self):
        return self.lessons[self.at["lesson"]]["steps"][self.at["step"] - 1]

    def vote(self, words):
        return self.send("vote", choice=self.step["choices"].index(words), at=self.at)

    def press(self, name, **details):
        return self.send(name, key=self.room.key, **details)

    def lead(self, lesson, step=1, anew=False):
        return self.press("lead", lesson=lesson, step=step, anew=anew, at=self.at)

    def race(self):
        return self.press("race", running=not self.seen["race"], at=self.at, races=self.panel["races"])
