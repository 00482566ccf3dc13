// The axes of a chart. Its tickers and formatters call in here: see dashboard/render/browser/axes.py.

import {hooks} from "./plot.js"
import {logLabel, logTicks, plainTicks} from "./ticks.js"

/** @typedef {Protocol.Axis} Axis */

/** By Bokeh's range. @type {WeakMap<Model, {axis: Axis, room: () => number, across: boolean}>} */
const axes = new WeakMap()

/** A change to the same axis leaves a user's zoom alone. @param {import("./plot.js").Plot} plot @param {"x" | "y"} name @param {Axis} axis */
export function setAxis(plot, name, axis) {
  plot.change(`${name}-axis`, () => {
    const span = plot.view.model[`${name}_range`]
    if (JSON.stringify(axes.get(span)?.axis) === JSON.stringify(axis)) return
    const room = () => (name === "x" ? plot.size.width : plot.size.height) / plot.size.type - 4 // in ems
    axes.set(span, {axis, room, across: name === "x"})
    span.setv({start: axis.low, end: axis.high, reset_start: axis.low, reset_end: axis.high})
    // Bokeh rebuilds a label that is set, and warns if that happens twice at once. The ticks need only the signal.
    const model = plot.find(`${name}-axis`)
    model.setv({axis_label: axis.label || null})
    model.change.emit()
  })
}

/** @param {Model} span */
function axisOf(span) {
  return axes.get(span)?.axis
}

/**
 * As many as there is room to label.
 * @param {Axis} axis @param {{start: number, end: number}} shown @param {number} room in ems @param {boolean} across
 */
export function ticksOf(axis, {start, end}, room, across) {
  if (!(end > start)) return []
  if (axis.ticks) return Object.keys(axis.ticks).map(Number)
  if (axis.percent) return room > 7 ? [0, 0.25, 0.5, 0.75, 1] : [0, 0.5, 1]
  const widest = axis.log ? logLabel(Math.floor(end) + (end - start < 3 ? 0.3 : 0)) : `${Math.round(end)}0`
  const most = Math.max(2, Math.min(8, Math.floor(room / (across ? 1.4 + 0.6 * widest.length : 2))))
  return (axis.log ? logTicks : plainTicks)(start, end, most)
}

/** @param {Axis | undefined} axis @param {number} tick */
export function labelOf(axis, tick) {
  if (axis?.ticks) return Object.entries(axis.ticks).find(([at]) => Number(at) === tick)?.[1] ?? ""
  if (axis?.percent) return `${Math.round(100 * tick)}%`
  if (axis?.log) return logLabel(tick)
  return tick >= 1e5 ? logLabel(Math.log10(tick)) : `${Number(tick.toPrecision(10))}`
}

Object.assign(hooks, {
  /** @param {Model} span @param {{start: number, end: number}} shown */
  ticks(span, shown) {
    const known = axes.get(span)
    return known ? ticksOf(known.axis, shown, known.room(), known.across) : []
  },
  tickLabel: (/** @type {Model} */ span, /** @type {number} */ tick) => labelOf(axisOf(span), tick),
})
