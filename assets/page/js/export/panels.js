// A plot at its size on paper, whatever the size of the screen: a triangle, or a chart with its axes.

import {colours} from "../page/constants.js"
import {element} from "../page/dom.js"
import {axisOf, labelOf, ticksOf} from "../plots/axes.js"
import {penOf} from "../plots/marks.js"
import {drawGlyphs} from "./glyphs.js"
import {FONT} from "./svg.js"

/**
 * @typedef {import("./svg.js").SvgPen} SvgPen
 * @typedef {{left: number, top: number, width: number, height: number}} Box
 * @typedef {{width: number, height: number, name?: string, draw: (pen: SvgPen, box: Box) => void}} Panel
 */

export const TYPE = 14
const ruler = penOf(element("canvas"))

/** With a tenth to spare, since another program may have another font. @param {string} text */
export function widthOf(text, size = TYPE) {
  ruler.font = `${size}px ${FONT}`
  return 1.1 * ruler.measureText(text).width
}

/** @param {Model} plot @param {Box} box @param {number} type */
function frameOf({x_range: across, y_range: up}, {left, top, width, height}, type) {
  const at = (/** @type {number} */ x, /** @type {number} */ y) => [
    left + (width * (x - across.start)) / (across.end - across.start),
    top + (height * (up.end - y)) / (up.end - up.start),
  ]
  return {at, top, bottom: top + height, type}
}

/** @param {import("../plots/plot.js").Plot} shown @param {number} [width] of a chart @returns {Panel | null} */
export function panelOf(shown, width = 620) {
  const plot = shown.current()
  if (!plot) return null
  if (plot.left.length) return {width, height: 360, draw: (pen, box) => drawChart(pen, plot, box)}
  return {width: 560, height: 486, draw: (pen, box) => drawGlyphs(pen, plot, frameOf(plot, box, 16))}
}

/** @param {SvgPen} pen @param {Model} plot @param {Box} box */
function drawChart(pen, plot, box) {
  const [x, y] = [plot.x_range, plot.y_range].map((span, up) => {
    const axis = axisOf(span) ?? {label: "", low: 0, high: 1}
    const [low, high] = [span.start - 1e-9, span.end + 1e-9]
    const ticks = ticksOf(axis, span, (up ? box.height : box.width) / TYPE - 4, !up).filter(
      (at) => at >= low && at <= high,
    )
    return {label: axis.label, ticks: ticks.map((at) => ({at, text: labelOf(axis, at)}))}
  })
  const margin = 10 + Math.max(0, ...y.ticks.map(({text}) => widthOf(text))) + (y.label ? 24 : 0)
  const [left, right, top, bottom] = [
    box.left + margin,
    box.left + box.width - 20,
    box.top + 8,
    box.top + box.height - 46,
  ]
  const frame = frameOf(plot, {left, top, width: right - left, height: bottom - top}, TYPE)
  /** @param {string} strokeStyle @param {number[]} xs @param {number[]} ys */
  const rule = (strokeStyle, xs, ys) => {
    pen.through(xs.map((at, i) => [at, ys[i]]))
    Object.assign(pen, {strokeStyle, lineWidth: 1}).stroke()
  }
  const [small, name] = [colours.muted, colours.ink].map((colour) => ({size: TYPE, colour}))
  for (const {at, text} of y.ticks) {
    const [, height] = frame.at(0, at)
    if (plot.center[0].visible) rule(colours.grid, [left, right], [height, height])
    rule(colours.muted, [left - 4, left], [height, height])
    pen.write(text, left - 8, height, {...small, anchor: "end"})
  }
  for (const {at, text} of x.ticks) {
    const [place] = frame.at(at, 0)
    rule(colours.muted, [place, place], [bottom, bottom + 4])
    pen.write(text, place, bottom + 15, {...small, anchor: "middle"})
  }
  pen.write(x.label, (left + right) / 2, bottom + 36, {...name, anchor: "middle"})
  pen.write(y.label, box.left + 9, (top + bottom) / 2, {...name, anchor: "middle", angle: Math.PI / 2})
  pen.through([left, right, right, left].map((at, i) => [at, i < 2 ? top : bottom]))
  pen.clipped(() => drawGlyphs(pen, plot, frame))
  rule(colours.muted, [left, left, right], [top, bottom, bottom])
}
