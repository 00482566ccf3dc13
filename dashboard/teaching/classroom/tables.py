"""What a teacher downloads from her class, as CSV."""

from dashboard.state import SETTING_NAMES
from dashboard.teaching.classroom.room import Room
from dashboard.teaching.spreadsheet import as_csv
from engine.times import Time


def tallies(room: Room) -> str:
    """A row for each choice of each question that has votes. In a poll, `right` is empty."""
    rows = (
        (
            *poll.place,
            poll.question,
            choice + 1,
            label,
            int(choice == poll.answer) if poll.answer >= 0 else "",
            votes,
        )
        for poll in room.polls.values()
        if poll.votes
        for choice, (label, votes) in enumerate(zip(poll.choices, poll.tally, strict=True))
    )
    return as_csv(("lesson", "round", "step", "question", "choice", "answer", "right", "votes"), rows)


def times(room: Room) -> str:
    """A row for each student's run in Everyone run one. A run that did not end has no time."""
    names = (*SETTING_NAMES, "seed")
    rows = []
    for race in room.races.values():
        shared = (*(race.place or ("", "", "")), race.number, *(race.controls[name] for name in names))
        rows += [(*shared, Time(log10).sweeps, log10) for log10 in sorted(race.times.values())]
        rows += [(*shared, "", "") for browser in race.runners if browser not in race.times]
    return as_csv(("lesson", "round", "step", "curve", *names, "sweeps", "log10_sweeps"), rows)
