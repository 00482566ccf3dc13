"""What a teacher downloads from her class, as CSV."""

from dashboard.state import SETTING_NAMES
from dashboard.teaching.classroom.room import Room
from dashboard.teaching.spreadsheet import as_csv
from engine.chain.fields import as_cell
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
    """A row for each student's run in Everyone run one. A run that did not agree has no time.

    The order of the columns is a stored format, so the later fields come last, and only where they are set.
    """
    first = ("p", "c", "N", "eta", "start", "seed")
    races = room.races.values()
    later = [
        name
        for name in SETTING_NAMES
        if name not in first and any(name in race.setting.options for race in races)
    ]
    rows = []
    for race in races:
        shared = (*(race.place or ("", "", "")), race.number, *(race.fields[name] for name in first))
        runners = len(race.runners.keys() | race.times.keys())
        times = [(Time(log10).sweeps, log10) for log10 in race.agreed]
        for time in times + [("", "")] * (runners - len(times)):
            rows.append((*shared, *time, *(as_cell(race.setting.values[name]) for name in later)))
    return as_csv(("lesson", "round", "step", "curve", *first, "sweeps", "log10_sweeps", *later), rows)
