// A Bokeh plot's glyphs, drawn again with an SVG pen. They are read from the very models that the page shows.

import {element} from "../page/dom.js"
import {penOf, SHAPES, trace} from "../plots/marks.js"
import {tag} from "./svg.js"

/**
 * @typedef {import("./svg.js").SvgPen} SvgPen
 * @typedef {{at: (x: number, y: number) => number[], top: number, bottom: number, type: number}} Frame
 *   `at` takes data to the paper, and `type` is the size of words.
 * @typedef {(name: string) => any} Row A glyph's property, in one row of its source.
 */

/** @param {SvgPen} pen @param {Row} row @param {boolean} [filled] */
function paint(pen, row, filled) {
  if (filled && row("fill_color") && !/^#\w{6}00$/.test(row("fill_color")))
    Object.assign(pen, {fillStyle: row("fill_color"), globalAlpha: row("fill_alpha")}).fill()
  pen.setLineDash(row("line_dash"))
  if (row("line_color"))
    Object.assign(pen, {
      strokeStyle: row("line_color"),
      globalAlpha: row("line_alpha"),
      lineWidth: row("line_width"),
    }).stroke()
}

/** @param {Frame} frame @param {ArrayLike<number>} xs @param {ArrayLike<number>} ys */
const places = ({at}, xs, ys) => Array.from(xs, (x, i) => at(x, ys[i]))

/** @type {Record<string, (pen: SvgPen, row: Row, frame: Frame) => void>} */
const PAINTERS = {
  MultiLine(pen, row, frame) {
    pen.through(places(frame, row("xs"), row("ys")))
    paint(pen, row)
  },
  Patches(pen, row, frame) {
    pen.through(places(frame, row("xs"), row("ys")))
    paint(pen, row, true)
  },
  Segment(pen, row, {at}) {
    pen.through([at(row("x0"), row("y0")), at(row("x1"), row("y1"))])
    paint(pen, row)
  },
  VSpan(pen, row, {at, top, bottom}) {
    pen.through([top, bottom].map((y) => [at(row("x"), 0)[0], y]))
    paint(pen, row)
  },
  Quad(pen, row, frame) {
    const [left, right, bottom, top] = ["left", "right", "bottom", "top"].map(row)
    pen.through(places(frame, [left, right, right, left, left], [bottom, bottom, top, top, bottom]))
    paint(pen, row, true)
  },
  Scatter(pen, row, {at, type}) {
    const [x, y] = at(row("x"), row("y"))
    pen.beginPath()
    trace(pen, x, y, (row("size") * type) / 26, SHAPES[row("marker")])
    paint(pen, row, true)
  },
  Text(pen, row, {at, type}) {
    const [x, y] = at(row("x"), row("y"))
    const style = {size: type, colour: row("text_color"), bold: row("text_font_style") === "bold", angle: row("angle")}
    pen.globalAlpha = row("text_alpha")
    pen.write(row("text"), x + row("x_offset"), y, {...style, anchor: "middle"})
  },
  /** Every image is a map of the triangle. */
  Image(pen, row, frame) {
    const corners = places(frame, [0, 1, 0.5], [0, 0, row("dh")])
    const [[x, bottom], [right], [, y]] = corners
    const box = {x, y, width: right - x, height: bottom - y, preserveAspectRatio: "none", opacity: row("global_alpha")}
    pen.through(corners)
    pen.clipped(() =>
      pen.parts.push(tag("image", {...box, "xlink:href": asPng(row("image"), row("color_mapper").palette)})),
    )
  },
}

/**
 * Each row's ends are drawn outwards, so that the clip gives the map a clean edge.
 * @param {Uint8Array & {shape: number[]}} levels @param {string[]} palette
 */
function asPng(levels, palette) {
  const [height, width] = levels.shape
  const canvas = element("canvas", {width, height})
  const pen = penOf(canvas)
  for (let y = 0; y < height; y++) {
    const line = levels.subarray(y * width, (y + 1) * width)
    const [first, last] = [line.findIndex(Boolean), line.findLastIndex(Boolean)]
    for (let x = 0; x < width && first >= 0; x++) {
      pen.fillStyle = palette[line[Math.min(last, Math.max(first, x))] - 1]
      pen.fillRect(x, height - 1 - y, 1, 1)
    }
  }
  return canvas.toDataURL()
}

/** @param {SvgPen} pen @param {Model} plot @param {Frame} frame */
export function drawGlyphs(pen, plot, frame) {
  for (const {glyph, data_source: source} of plot.renderers) {
    const {data} = source
    /** @param {number} i @returns {Row} */
    const rowAt = (i) => (name) => {
      const spec = glyph[name]
      return spec?.field ? data[spec.field][i] : spec?.value !== undefined ? spec.value : spec
    }
    if (glyph.type === "Line") {
      pen.through(places(frame, data.x, data.y))
      paint(pen, rowAt(0))
    } else for (let i = 0; i < (source.get_length() ?? 0); i++) PAINTERS[glyph.type](pen, rowAt(i), frame)
  }
  pen.globalAlpha = 1
  pen.setLineDash([])
}
