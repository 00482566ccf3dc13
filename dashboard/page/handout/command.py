"""`plurality-dashboard --export`"""

import sys
from dataclasses import replace
from pathlib import Path

from dashboard.jobs import warmup
from dashboard.page.handout.plan import warnings_for
from dashboard.page.handout.recording import handout
from dashboard.paths import PACKAGE
from dashboard.state import State
from dashboard.teaching.lessons import library
from engine.networks.reading import network_from
from engine.progress import progress_bar
from engine.util.errors import InputError
from engine.util.files import output, replacing
from engine.util.tasks import finish


def write(
    path: Path,
    lesson: str | None,
    N: str | None,
    eta: str | None,
    answers: bool = True,
    *,
    network: str | None = None,
) -> None:
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise InputError(
            f"--export writes a web page, so it needs a file that ends in .html, not {path.name!r}."
        )
    if lesson is not None and (N, eta, network) != (None, None, None):
        raise InputError("A lesson sets its own N, eta and network: give --lesson or those, not both.")
    if lesson is None and not answers:
        raise InputError("--no-answers goes with --lesson.")
    state, (lessons, problems) = State(), library.load(PACKAGE)
    given = {"N": N, "eta": eta, "network": network_from(network)}  # which holds its links meanwhile
    if refused := state.change({name: value for name, value in given.items() if value is not None}):
        raise InputError(refused[0])
    name = "" if lesson is None else library.find(lesson, lessons, problems)
    for warning in warnings_for(lessons[name], state.setting) if name else ():
        print(f"Warning: {warning}", file=sys.stderr)
    if not answers:
        lessons[name] = replace(
            lessons[name], steps=tuple(step.without_answer() for step in lessons[name].steps)
        )
    # The file first, so that no recording is wasted.
    with output("--export", path, replacing) as file, progress_bar("Recording") as update:
        warmup.wait()
        file.write(finish(handout(name, lessons.get(name), state.setting), update))
    print(f"Wrote {path} ({path.stat().st_size / 1e6:.1f} MB). It opens in a browser, with no network.")
