"""Redraws the manual's pictures in assets/. Run it with `make gallery`.

The pictures of the page are screenshots of a real server in Chromium.
"""

import io
from pathlib import Path

import holoviews as hv
from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from plurality import Model, Sweep, plots
from tests.server import launch_chromium, own_server

ASSETS = Path(__file__).parent.parent / "assets"
TIMEOUT_MS = 300_000  # the first start compiles the engine


def save(png: bytes, name: str) -> None:
    """A palette of 256 colours makes the file about a third of the size."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    # Without k-means, large pale areas such as the page's background get a tint.
    small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    small.save(ASSETS / name, optimize=True)


def press(page: Page, button: str) -> None:
    page.get_by_role("button", name=button, exact=True).click()


def visit(page: Page, url: str) -> None:
    page.goto(url)
    page.wait_for_selector("body[data-warming=false][data-connection=open]")


def play_until(page: Page, sweeps: float) -> None:
    press(page, "Play")
    page.wait_for_function(
        "(sweeps) => parseFloat(document.querySelector('.readout-sweep').textContent) >= sweeps", arg=sweeps
    )
    press(page, "Pause")


def screenshot(page: Page, name: str) -> None:
    page.mouse.move(0, 0)
    page.wait_for_timeout(2000)  # Bokeh gives no sign that it has painted the last data
    save(page.screenshot(), name)


def draw_live(page: Page, url: str) -> None:
    page.set_viewport_size({"width": 1366, "height": 768})
    visit(page, f"{url}?p=0.35&c=3&N=150&seed=2")
    expect(page.locator(".readout-runs")).to_have_text("10,000")
    play_until(page, 2.5)
    press(page, "Step")
    screenshot(page, "live.png")


def draw_network(page: Page, url: str) -> None:
    page.set_viewport_size({"width": 1366, "height": 768})
    visit(page, f"{url}?p=0.65&c=5&network=communities&speed=5")
    expect(page.locator(".readout-runs")).to_have_text("10,000")
    play_until(page, 7)
    screenshot(page, "network.png")


def draw_theory(page: Page, url: str) -> None:
    page.set_viewport_size({"width": 1366, "height": 768})
    visit(page, f"{url}?p=0.35&c=3&N=150&tab=theory")
    for figure in page.locator("[data-figure]:visible").all():
        expect(figure).to_have_attribute("data-state", "ready")
    screenshot(page, "theory.png")


def draw_lesson(page: Page, url: str) -> None:
    page.set_viewport_size({"width": 1280, "height": 720})
    visit(page, f"{url}?lesson=more-opinions&step=4&present=1")
    press(page, "Ten opinions")
    expect(page.locator("[data-figure=dots]")).to_have_attribute("data-state", "ready")
    play_until(page, 4)
    screenshot(page, "lesson.png")


def draw_two_towns(page: Page, url: str) -> None:
    page.set_viewport_size({"width": 1280, "height": 720})
    visit(page, f"{url}?lesson=two-towns&step=6&present=1")
    play_until(page, 3)
    screenshot(page, "two-towns.png")


def draw_pages() -> None:
    expect.set_options(timeout=TIMEOUT_MS)
    with own_server() as server, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        for draw in (draw_live, draw_network, draw_theory, draw_lesson, draw_two_towns):
            page = browser.new_page(reduced_motion="reduce")  # the page then opens paused
            page.set_default_timeout(TIMEOUT_MS)
            draw(page, server.url)
            page.close()
        browser.close()


def draw_plots() -> None:
    model = Model(p=0.35, c=3, N=150)
    figures = [
        plots.triangle(model) * plots.path(model.trajectory(20)),
        plots.flow(model),
        plots.ecdf(Model(p=0.35, c=c, N=150).sample(1000) for c in (2, 3, 10)),
        plots.sweep(Sweep(p="0.3:0.7:0.02", c=[2, 3, 10], N=150).run(), quantity="median_sweeps"),
    ]
    layout = hv.Layout(figures).cols(2)
    png = io.BytesIO()
    hv.save(layout, png, fmt="png", backend="matplotlib", dpi=85)
    save(png.getvalue(), "gallery.png")


if __name__ == "__main__":
    draw_pages()
    draw_plots()
