"""Draws assets/gallery.png: `make gallery`."""

from pathlib import Path

import holoviews as hv

from plurality import Model, Sweep, plots

model = Model(p=0.35, c=3, N=150)
figures = [
    plots.triangle(model) * plots.path(model.trajectory(20)),
    plots.flow(model),
    plots.ecdf(Model(p=0.35, c=c, N=150).sample(1000) for c in (2, 3, 10)),
    plots.sweep(Sweep(p="0.3:0.7:0.02", c=[2, 3, 10], N=150).run(), quantity="median_sweeps"),
]
layout = hv.Layout(figures).cols(2).opts(fig_inches=7.5, hspace=0.5, vspace=0.2, backend="matplotlib")
hv.save(layout, Path(__file__).parent.parent / "assets" / "gallery.png", backend="matplotlib", dpi=75)
