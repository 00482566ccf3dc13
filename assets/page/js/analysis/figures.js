// The figures of the tabs for theory, scaling and sweeps. Each shows a `Drawing` of dashboard/render/drawing/drawing.py.

import {act} from "../page/actions.js"
import {all, onClick, one, setTexts} from "../page/dom.js"
import {onEach} from "../page/messages.js"
import {givenName, watchNames} from "../page/names.js"
import {offer} from "../page/saving.js"
import {choose, isUnsettled, values, watch} from "../page/state.js"
import {setAxis} from "../plots/axes.js"
import {fitCellLabels} from "../plots/cells.js"
import {showLegend} from "../plots/marks.js"
import {Plot} from "../plots/plot.js"

/** @type {Map<string, {plot: Plot, filled?: Promise<void>}>} */
const figures = new Map()

onEach("layouts", (layout, name) => {
  if (figures.has(name)) return
  const plot = new Plot(name, layout)
  // Among a lesson's panes a click opens no point, since the step chooses the settings.
  plot.onTap = (x, y) => one(`[data-figure=${name}]`).dataset.pane || act("tap", {figure: name, x, y})
  figures.set(name, {plot})
  if (!one(`[data-figure=${name}]`).matches(".triangle")) return
  nameCorners(plot)
  watchNames(() => nameCorners(plot))
})

/** A name stands with its number, which the figure's legend uses. @param {Plot} plot */
function nameCorners(plot) {
  plot.change("ticks", () => {
    const source = plot.find("ticks")
    const text = Array.from(source.data.form, (/** @type {string} */ form, row) => {
      const [name, number] = [givenName(source.data.corner[row]), source.data.corner[row] + 1]
      return name ? form.replace(/(all hold )?\{\d\}/, () => `${number} ${name}`) : form.replace(/\{\d\}/, number)
    })
    if (`${text}` !== `${source.data.text}`) source.data = {...source.data, text}
  })
}

onEach("drawings", ({layers, palette, legend, x, y}, name) => {
  const figure = figures.get(name)
  if (!figure) return
  figure.filled = figure.plot.fillLayers(layers, palette)
  if (x) setAxis(figure.plot, "x", x)
  if (y) setAxis(figure.plot, "y", y)
  if (x && layers.boxes.left.length) fitCellLabels(figure.plot, layers.labels.text, x.high - x.low)
  showLegend(name, legend)
})

onEach("figures", async ({state, method, status, note}, name) => {
  setTexts({[`${name}_method`]: method, [`${name}_status`]: status, [`${name}_note`]: note})
  const figure = figures.get(name)
  await figure?.filled
  figure?.plot.change("state", () => one(`[data-figure=${name}]`).setAttribute("data-state", state))
})

onClick("[data-csv]", ({dataset}) => act("download-data", {figure: dataset.csv ?? ""}))

for (const card of all("[data-figure]")) {
  const name = card.dataset.figure ?? ""
  offer(name, () => {
    const {x_range: x, y_range: y} = figures.get(name)?.plot.view?.model ?? {}
    const zoomed = [x, y].some(
      (span) => span?.reset_end != null && (span.start !== span.reset_start || span.end !== span.reset_end),
    )
    return {zoom: zoomed ? [x.start, x.end, y.start, y.end] : []}
  })
}

// The animation asks for a frame only once it has the one before.
let animation = 0
watch(["animating", "tab"], () => {
  clearInterval(animation)
  if (!values.animating || !["theory", "live"].includes(values.tab)) return
  const frames = Number(one("#frame").getAttribute("max")) + 1
  animation = setInterval(() => {
    const card = one("[data-figure=cloud]")
    if (!document.hidden && card.offsetParent && !isUnsettled("frame") && card.dataset.state === "ready")
      choose({frame: (values.frame + 1) % frames})
  }, 120)
})
