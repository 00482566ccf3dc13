// The figures of the Theory, Scaling and Sweep tabs. Each shows a `Drawing` of dashboard/analysis/drawing.py.

import {element, onClick, one} from "../page/dom.js"
import {saveFile} from "../page/downloads.js"
import {on, showNote} from "../page/news.js"
import {act, choose, isUnsettled, values, watch} from "../page/state.js"
import {setAxis} from "../plots/axes.js"
import {penOf, showLegend, swatch} from "../plots/marks.js"
import {Plot} from "../plots/plot.js"

/** @type {Map<string, {plot: Plot, legend: import("../plots/marks.js").Entry[], filled?: Promise<void>}>} */
const figures = new Map()

on("layout", (layout, name) => {
  if (figures.has(name)) return
  const plot = new Plot(name, layout)
  plot.onTap = (x, y) => act(`tap-${name}`, {x, y})
  figures.set(name, {plot, legend: []})
})

on("drawing", ({layers, palette, legend, x, y}, name) => {
  const figure = figures.get(name)
  if (!figure) return
  Object.assign(figure, {legend, filled: figure.plot.fillLayers(layers, palette)})
  if (x) setAxis(figure.plot, "x", x)
  if (y) setAxis(figure.plot, "y", y)
  showLegend(name, legend)
})

on("figure", async (state, name) => {
  const figure = figures.get(name)
  await figure?.filled
  figure?.plot.change("state", () => one(`[data-figure=${name}]`).setAttribute("data-state", state))
})

// A figure's picture carries its title, method and legend, so that it can stand alone.
onClick("[data-picture]", ({dataset: {picture: name = ""}}) => {
  const figure = figures.get(name)
  const card = `[data-figure=${name}]`
  if (!figure || one(card).dataset.state === "empty") return showNote("This figure has no picture yet.")
  const plot = figure.plot.view.export("png", true).canvas
  const scale = devicePixelRatio
  const [width, height] = [plot.width / scale, plot.height / scale]
  const full = Math.max(width + 24, 620)
  const tall = height + 80 + 20 * Math.ceil(figure.legend.length / 2)
  const picture = element("canvas", {width: full * scale, height: tall * scale})
  const pen = penOf(picture)
  pen.scale(scale, scale)
  Object.assign(pen, {fillStyle: "white"}).fillRect(0, 0, full, tall)
  pen.drawImage(plot, (full - width) / 2, 56, width, height)
  /** @param {string} text @param {string} font @param {number} x @param {number} y */
  const write = (text, font, x, y) =>
    Object.assign(pen, {fillStyle: "#1d2433", font: `${font} system-ui`}).fillText(text, x, y, full - 24)
  write(one(`${card} h2`).textContent, "bold 16px", 12, 24)
  write(one(`${card} .method`).textContent, "13px", 12, 44)
  for (const [i, entry] of figure.legend.entries()) {
    const [x, y] = [12 + (i % 2) * (full / 2), height + 64 + 20 * Math.floor(i / 2)]
    pen.drawImage(swatch(entry), x, y, 28, 14)
    write(entry.label, "13px", x + 34, y + 12)
  }
  picture.toBlob((blob) => blob && saveFile(`plurality-${name}.png`, blob))
})

// The animation asks for a frame only once it has the one before.
let animation = 0
watch(["animating", "tab"], () => {
  clearInterval(animation)
  if (!values.animating || values.tab !== "theory") return
  const frames = Number(one("#frame").getAttribute("max")) + 1
  animation = setInterval(() => {
    if (!document.hidden && !isUnsettled("frame") && one("[data-figure=cloud]").dataset.state === "ready")
      choose({frame: (values.frame + 1) % frames})
  }, 120)
})
