"""`plurality.Dashboard`: the page in a frame, with its settings and its run as parameters."""

import operator
import threading
from collections.abc import Mapping
from typing import Any

import panel as pn
import param
from panel.util import edit_readonly
from param.parameterized import _syncing, batch_call_watchers, resolve_ref

from dashboard import networks
from dashboard.component import appearance, notebook
from dashboard.component.base import Page, PageComponent, differences
from dashboard.fields import FIELDS, LIVE, setting_of
from dashboard.jobs import threads
from dashboard.own_networks import Own, OwnNetworks
from dashboard.page import template
from dashboard.protocol import actions
from dashboard.protocol.messages import Button, Message
from dashboard.setting_change import Followed
from dashboard.state import SETTABLE, State, refuse
from dashboard.teaching.lessons import library
from dashboard.teaching.lessons.guide import Guide
from dashboard.views.context import Context
from dashboard.visitors.registry import VISITORS
from dashboard.visitors.visitor import Screen
from engine.chain.setting import Setting
from engine.model import Model
from engine.networks.network import Network
from engine.networks.reading import network_from
from engine.results.samples import Samples
from engine.times import Time

_POSITION = ("counts", "sweeps", "run")
_RESTARTING = ("seed", *(name for name, field in FIELDS.items() if not field.live))
_CHECK_WATCHERS = 0.25  # seconds between two checks, since param does not announce a new watcher


class AnyNetwork(param.String):
    """Takes all that `Model` takes, and holds the network's name.

    Text is only ever a name, since a widget could set it for a visitor. A file is given as a `Path`.
    """

    def __set__(self, owner: Any, value: Any) -> None:
        if value is None:
            value = ""
        elif owner is not None and (
            isinstance(value, Network) or not (isinstance(value, str) or resolve_ref(value))
        ):
            network = network_from(value)
            if network.held is not None:
                networks.require_room(network.held.N, len(network.held.pairs))
                owner._networks.add(str(network), Own(network.held))
            value = str(network)
        super().__set__(owner, value)


class Dashboard(State, PageComponent):
    """The whole dashboard, for a notebook's cell or any Panel layout.

    Its parameters are the page's settings: set one and the page follows, and the page sets them in turn.
    A value that the page would refuse raises a `ValueError`, and changes nothing.

    The read-only `counts`, `sweeps` and `run` say where the run on screen stands. They follow a playing run
    while something watches one of them, and a paused run always.

    >>> app = Dashboard(p=0.65, N=300)
    >>> app.start = (70, 50, 30)
    >>> app.model
    Model(p=0.65, c=3, N=150, start=(70, 50, 30))
    >>> app.counts, app.sweeps, app.run
    ((70, 50, 30), 0.0, 1)
    """

    samples = param.ClassSelector(
        class_=Samples,
        doc="The runs behind the page's curve so far. None until it has some at these settings.",
    )
    counts = param.ClassSelector(
        default=(), class_=tuple, readonly=True, doc="How many agents hold each opinion in the run on screen."
    )
    sweeps = param.Number(0.0, readonly=True, doc="The time of the run on screen.")
    run = param.Integer(1, readonly=True, doc="The number of the run on screen, from 1.")

    # All else about these is inherited from the state.
    network = AnyNetwork()
    eta = appearance.TypedInteger(None)
    agreement = appearance.TypedNumber(None)
    seed = appearance.TypedInteger()
    runs = appearance.TypedInteger()
    deadline = appearance.TypedNumber(None)

    uploads_only = False

    # They travel on the channel, so Panel need not send them.
    _rename = dict.fromkeys((*SETTABLE, "samples", *_POSITION))

    def __init__(self, **params: Any) -> None:
        notebook.load_scripts(pn.extension)
        settings = {name: params.pop(name) for name in SETTABLE if name in params}
        if unknown := params.keys() - self.param.objects(instance=False).keys():
            raise TypeError(f"Dashboard has no parameter {min(unknown)!r}.")
        super().__init__(**appearance.with_default_size(params))
        self._networks = OwnNetworks()  # keeps the links of those that it has shown
        if isinstance(settings.get("network"), str):
            settings["network"] = network_from(settings["network"])  # here it may name a file
        appearance.list_only_settings(self)
        self._unpressed: list[Button] = []  # while there is no page
        self._agreed = self.values()
        self._followed: Screen | None = None
        self._lock = threading.RLock()  # JupyterLab hears the page on one thread, and runs cells on another
        self._report(_at_start(self._agreed))
        self.param.watch(self._on_change, list(SETTABLE))  # first, so that no other watcher sees a refusal
        self.param.update(settings)

    def __repr__(self, depth: int = 0, max_depth: int | None = None) -> str:
        changed = (name for name in SETTABLE if getattr(self, name) != State.param[name].default)
        return f"Dashboard({', '.join(f'{name}={getattr(self, name)!r}' for name in changed)})"

    @property
    def model(self) -> Model:
        """The setting that is on screen."""
        fields, own = self.setting.as_dict(), self._networks.by_name.get(self.network)
        return Model(**fields | {"network": Network(self.network, own.links)} if own else fields)

    def reset(self) -> None:
        """Press Reset: go back to the start of run 1."""
        self._press("reset")

    def take_step(self) -> None:
        """Press Step: pause, and let one agent listen. The name `step` is taken by a lesson's step."""
        self._mirror({"playing": False})
        self._press("step")

    def skip(self) -> None:
        """Press Skip to consensus."""
        self._press("skip")

    def _press(self, button: Button) -> None:
        if not self._pages:
            self._unpressed.append(button)
        for page in list(self._pages.values()):
            threads.to_visitors(VISITORS.tell, page.visitor, page, Message(press=button))

    def _on_change(self, *events: param.parameterized.Event) -> None:
        with self._lock:
            if asked := differences(self.values(), self._agreed):
                values = self._checked(asked)
                with batch_call_watchers(self):
                    self._mirror(values)
                    self._agree(values, self.samples)
            for page in list(self._pages.values()):
                page.change(self._agreed)

    def _checked(self, asked: Mapping[str, Any]) -> dict[str, Any]:
        """All values, as the page would have them: a start sets c and N, and a lesson its step's settings."""
        trial = Context(State(**self._agreed))
        try:
            notes = Guide(trial, *library.load(self.served_from)).open(asked)
            refuse([note for note in notes if not isinstance(note, Followed)])
            self._networks.require(trial.state.network)
        except ValueError:
            with param.discard_events(self):
                self._mirror(self._agreed)
            raise
        return trial.state.values()

    def _agree(
        self, values: Mapping[str, Any], samples: Samples | None, position: actions.Position | None = None
    ) -> None:
        """Watchers are called once all is set, so none sees the counts of one model beside another."""
        changed, self._agreed = differences(values, self._agreed), values
        self._networks.keep(values["network"])
        if samples is not None and (samples.model, samples.seed) != (setting_of(values), values["seed"]):
            samples = None
        with batch_call_watchers(self):
            self._mirror(changed)  # only those, since Python may just have set another
            if samples is not self.samples:
                self.samples = samples
            if changed.keys() & _RESTARTING:
                self._unpressed.clear()
                self._report(_at_start(values))
            if position is not None and _belongs_to(position, values):
                self._report(_as_parameters(position))

    def _mirror(self, values: Mapping[str, Any]) -> None:
        """Set parameters as Panel's widgets do, so that `Dashboard(p=slider)` goes on following."""
        if changed := differences(values, self.values()):
            with batch_call_watchers(self), _syncing(self, list(changed)):
                self.param.update(changed)

    def _report(self, position: Mapping[str, Any]) -> None:
        if any(getattr(self, name) != value for name, value in position.items()):
            with batch_call_watchers(self), edit_readonly(self):
                self.param.update(position)

    def _handle_msg(self, data: object) -> None:
        if data == "page?":
            lessons, _ = library.load(self.served_from)
            self._send_msg({"page": template.framed(State(**self._agreed), lessons)})
        else:
            super()._handle_msg(data)

    def _get_model(self, *args: Any, **options: Any) -> Any:
        """Panel calls this each time that the component is shown."""
        notebook.load_scripts(pn.extension)
        return super()._get_model(*args, **options)

    def _opened(self, page: Page) -> None:
        threads.to_visitors(self._keep_telling_if_watched, page, False)
        buttons, self._unpressed = self._unpressed, []
        for button in buttons:
            self._press(button)

    def _follow(self, page: Page, screen: Screen) -> None:
        if not self._is_newest(page):
            screen = screen._replace(position=None)
        with self._lock:
            has_changed = self._followed is None or any(map(operator.is_not, screen, self._followed))
            if has_changed and page.is_current(screen):
                self._followed, page.values = screen, screen.values
                self._agree(screen.values, screen.samples, screen.position)

    def _is_newest(self, page: Page) -> bool:
        """Each page that shows a dashboard plays by its own clock, so only one can be followed."""
        return [page] == list(self._pages.values())[-1:]

    def _keep_telling_if_watched(self, page: Page, told: bool) -> None:
        """On the visitors' thread, for as long as the page has a visitor."""
        watchers = (each for name in _POSITION for each in self.param.watchers.get(name, {}).get("value", ()))
        # Panel itself watches every parameter.
        watched = self._is_newest(page) and any(each.fn != self._param_change for each in watchers)
        if watched != told:
            VISITORS.tell(page.visitor, page, Message(watched=watched))
        if VISITORS.find(page.visitor, page):
            threads.later(_CHECK_WATCHERS, lambda: self._keep_telling_if_watched(page, watched))


def _at_start(values: Mapping[str, Any]) -> dict[str, Any]:
    return {"counts": tuple(setting_of(values).start), "sweeps": 0.0, "run": 1}


def _belongs_to(position: actions.Position, values: Mapping[str, Any]) -> bool:
    """A report may have been on its way while the setting changed."""
    fields: dict[str, Any] = {**position.setting, **{name: values[name] for name in LIVE}}
    return (position.seed, Setting(**fields)) == (values["seed"], setting_of(values))


def _as_parameters(position: actions.Position) -> dict[str, Any]:
    sweeps = position.step / sum(position.counts) if position.log10 is None else Time(position.log10).sweeps
    return {"counts": tuple(position.counts), "sweeps": sweeps, "run": position.number}
