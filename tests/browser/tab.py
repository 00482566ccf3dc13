"""The page as a test uses it."""

import io
import json
import re
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PLOT = "((name) => document.querySelector(`[data-plot=${name}] .fit`).plot)"
_DATA = (
    f"""((path, [plot, source] = path.split("/")) => {PLOT}(plot)?.view && {PLOT}(plot).find(source).data)"""
)
# Playwright is slow to hand over long arrays, so they travel as text. Python's JSON knows NaN and Infinity.
_AS_JSON = """(columns) => {
  const json = (x) => typeof x == "number" ? `${x}`
    : Array.isArray(x) || ArrayBuffer.isView(x) ? `[${Array.from(x, json)}]`
    : JSON.stringify(x ?? null)
  return `{${Object.entries(columns).map(([name, column]) => `${json(name)}: ${json(column)}`)}}`
}"""
_TWO_FRAMES = """async () => {
  for (const _ of [1, 2]) {
    const frame = new Promise((done) => requestAnimationFrame(done))
    window.hurry?.()
    await frame
  }
}"""
_PRESS_ON_SIGHT = """(slot, [pattern, name]) => {
  const look = () => {
    const button = [...document.querySelectorAll("button")]
      .find((it) => it.textContent.trim() == name && it.checkVisibility())
    if (!button || !new RegExp(pattern).test(slot.textContent)) return
    observer.disconnect()
    button.click()
    watch.pressed = true
  }
  const [watch, observer] = [{pressed: false}, new MutationObserver(look)]
  observer.observe(document.body, {subtree: true, childList: true, characterData: true, attributes: true})
  look()
  return watch
}"""


class Tab:
    def __init__(self, page):
        self.page, self.problems = page, []
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("console", self._on_console)

    @classmethod
    def framed(cls, host, number=0, ready=True):
        """A `Dashboard` in another page, which hears of its errors."""
        tab = cls.__new__(cls)
        tab.page = host.locator("iframe[title=Plurality]").nth(number).element_handle().content_frame()
        if ready:
            tab.wait_until_ready()
        return tab

    def _on_console(self, message):
        if message.type == "error" or (message.type == "warning" and "[bokeh" in message.text):
            self.problems.append(message.text)

    def wait_until_ready(self):
        self.page.wait_for_selector("body[data-warming=false][data-connection=open]", timeout=300_000)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    @contextmanager
    def pressing(self, name, when):
        """The page presses a button itself, as soon as the slot `when[0]` matches the pattern `when[1]`.

        This catches a status that passes, which a test that looks from outside might miss.
        """
        slot, pattern = when
        watch = self.slot(slot).evaluate_handle(_PRESS_ON_SIGHT, [pattern, name])
        yield
        self.page.wait_for_function("(watch) => watch.pressed", arg=watch, polling=50)

    def open(self, name):
        self.page.get_by_role("tab", name=name).click()

    def next_frame(self):
        """Waits for two, since input may reach the page as late as the first."""
        self.page.evaluate(_TWO_FRAMES)

    def choose_lesson(self, name):
        self.page.get_by_role("combobox", name="Lesson", exact=True).select_option(name)

    def persuade_by_keys(self, opinion, count):
        """The first agents who hold another opinion."""
        self.page.locator("#counts button").nth(opinion - 1).press("Enter")
        self.page.locator("#agents").focus()
        for _ in range(4 * count):
            if f" {count} converted" in self.slot("converted").text_content():
                break
            self.page.keyboard.press("Space")
            self.page.keyboard.press("ArrowRight")
            self.next_frame()

    def printed(self, paper):
        """The words on paper, whether each picture is there and whole, and the number of pages."""
        self.page.evaluate("dispatchEvent(new Event('beforeprint'))")
        self.page.emulate_media(media="print")
        size = self.page.viewport_size
        self.page.set_viewport_size({"width": {"A4": 688, "Letter": 710}[paper], "height": 950})
        words = self.page.locator("body").inner_text()
        pictures = self.page.locator("#printout canvas:not(li *)").evaluate_all(
            """(all) => all.map((it) => {
                const {data} = it.getContext("2d").getImageData(0, 0, it.width, it.height)
                const inked = new Set(new Uint32Array(data.buffer)).size > 20
                const inProportion = getComputedStyle(it).objectFit == "contain"
                return inked && inProportion && it.getBoundingClientRect().right <= innerWidth
            })"""
        )
        self.page.set_viewport_size(size)
        self.page.emulate_media(media="null")
        pages = len(re.findall(rb"/Type /Page\b", self.page.pdf(format=paper)))
        return words, pictures, pages

    def type(self, name, value):
        box = self.page.locator(f"input[type=text][data-param={name}]")
        box.fill(str(value))
        box.press("Enter")

    def slide(self, name, fraction):
        """Drag with the mouse to this fraction of the track."""
        box, mouse = self.page.locator(f"input[type=range]#{name}").bounding_box(), self.page.mouse
        mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        mouse.down()
        mouse.move(box["x"] + 8 + (box["width"] - 16) * fraction, box["y"] + box["height"] / 2, steps=6)
        mouse.up()

    def slot(self, name):
        return self.page.locator(f"[data-text={name}]")

    def shows(self, name, text):
        expect(self.slot(name)).to_contain_text(text)

    def shows_counts(self, counts):
        expect(self.page.locator("#counts b")).to_have_text([str(count) for count in counts])

    def control(self, name):
        return self.page.locator(f"[data-param={name}]").first

    def data(self, source):
        """The columns of `plot/source`, as the browser has them."""
        self.wait_for_data(source, "true")
        return json.loads(self.page.evaluate(f"(name) => ({_AS_JSON})({_DATA}(name))", source))

    def wait_for_data(self, source, condition):
        self.page.wait_for_function(f"(d = {_DATA}('{source}')) && !!({condition})", polling=50)

    def click_at(self, slot, x, y, click=True):
        """Click, or hover, at data coordinates in the plot of a slot."""
        self.page.locator(f"[data-plot={slot}]").scroll_into_view_if_needed()
        self.page.wait_for_function(f"{PLOT}('{slot}')?.view")
        script = f"""([name, x, y]) => {{
            const view = {PLOT}(name).view
            const box = view.canvas_view.el.getBoundingClientRect()
            return [box.x + view.frame.x_scale.compute(x), box.y + view.frame.y_scale.compute(y)]
        }}"""
        (self.page.mouse.click if click else self.page.mouse.move)(*self.page.evaluate(script, [slot, x, y]))

    def overflowing(self, may_scroll="nothing"):
        """The boxes whose content does not fit."""
        boxes = self.page.locator("html, main, aside, header, .card, .readouts, .key, .status")
        script = """(boxes, free) => boxes
            .filter((x) => x.checkVisibility({visibilityProperty: true}))
            .filter((x) => getComputedStyle(x).position != "absolute")
            .filter((x) => x.scrollWidth > x.clientWidth + 1
                || (!x.matches(free) && x.scrollHeight > x.clientHeight + 1))
            .map((x) => x.className || x.tagName)"""
        return boxes.evaluate_all(script, may_scroll)

    def violations(self):
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(Axe().axe_script)
        found = self.page.evaluate("axe.run({resultTypes: ['violations']}).then((all) => all.violations)")
        return [(each["id"], [node["target"] for node in each["nodes"]]) for each in found]

    def flag(self, name, value):
        expect(self.page.locator("body")).to_have_attribute(f"data-{name}", value)

    def figure_ready(self, name):
        self.page.wait_for_selector(f"[data-figure={name}][data-state=ready]", timeout=180_000)

    def download(self, button):
        with self.page.expect_download() as waiting:
            self.page.get_by_role("button", name=button).click()
        return Path(waiting.value.path())

    def save(self, title, form):
        self.page.get_by_label(f"Save: {title}").click()
        return self.download(f"{form} of: {title}").read_bytes()

    def words_in_svg(self, title):
        svg = ElementTree.fromstring(self.save(title, "SVG"))
        assert len(svg.findall(".//{*}path")) > 2
        return " ".join(text.text for text in svg.findall(".//{*}text"))

    def python_gives_the_csv(self, title):
        """Returns the number of rows."""
        saved = pd.read_csv(self.download(f"CSV of: {title}"))
        drawn = pd.read_csv(io.StringIO(self.python_of(title).dframe().to_csv(index=False)))
        pd.testing.assert_frame_equal(drawn, saved, rtol=1e-6, atol=1e-9)
        return len(saved)

    def python_of(self, title):
        """The figure that its copied lines give."""
        self.page.get_by_label(f"Save: {title}").click()
        self.press(f"Copy as Python: {title}")
        expect(self.page.locator("#python")).to_be_visible()
        self.shows("copied", "Copied")
        *lines, last = self.slot("python").inner_text().strip().splitlines()
        self.page.locator("#python").get_by_role("button", name="Close").click()
        exec("\n".join(lines), names := {})
        return eval(last, names)
