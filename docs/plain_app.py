"""A dashboard of your own, in plain Panel and HoloViews. Start it with `panel serve docs/plain_app.py`."""

import holoviews as hv
import panel as pn
import param

from plurality import Model, plots

pn.extension(throttled=True)  # a slider takes effect when it is let go


class App(param.Parameterized):
    p = param.Number(0.35, bounds=(0.05, 0.95), step=0.01, label="Hearing allies, p")
    c = param.Integer(3, bounds=(2, 10), label="Opinions, c")
    N = param.Integer(150, bounds=(30, 600), step=10, label="Agents, N")
    playing = param.Boolean(True)

    def __init__(self) -> None:
        super().__init__()
        # What is sent into a Pipe is drawn by each DynamicMap that has it as a stream.
        self.models, self.paths, self.samples = (hv.streams.Pipe() for _ in range(3))
        self.restart()

    @param.depends("p", "c", "N", watch=True)
    def restart(self) -> None:
        self.model = Model(self.p, self.c, self.N)
        self.number, self.run = 1, self.model.simulation(seed=1)
        self.models.send(self.model)
        self.paths.send(self.run.path)
        self.samples.send(self.model.sample(20))

    def start(self) -> None:
        pn.state.add_periodic_callback(self.advance, period=50)  # milliseconds
        pn.state.add_periodic_callback(self.collect, period=1000)

    def advance(self) -> None:
        """Take the run on screen a little further, or start the next one if it has ended."""
        if not self.playing:
            return
        if self.run.done:
            self.number += 1
            self.run = self.model.simulation(seed=1, run=self.number)
        self.paths.send(self.run.advance(0.1).path)

    def collect(self) -> None:
        """Add runs to the ECDF. A larger sample begins with the runs of a smaller one."""
        if self.playing and (runs := len(self.samples.data)) < 2000:
            self.samples.send(self.model.sample(runs + runs // 2))


app = App()
# HoloViews goes over every layer at each update, so the triangle is quicker with no map under the path.
triangle = hv.DynamicMap(lambda data: plots.triangle(data, show=None), streams=[app.models])
path = hv.DynamicMap(lambda data: plots.path(data), streams=[app.paths])
ecdf = hv.DynamicMap(lambda data: plots.ecdf(data, exact=False), streams=[app.samples])

pn.state.onload(app.start)  # any sooner, and updates would pile up for a page that is not there yet

pn.template.BootstrapTemplate(
    title="My plurality vote",
    sidebar=[pn.Param(app, show_name=False, width=200)],
    sidebar_width=240,
    busy_indicator=None,
    main=[pn.FlexBox(triangle * path, ecdf.opts(width=460, show_legend=False))],
).servable()
