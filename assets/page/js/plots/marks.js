// Marks and legends. Legends are lists in the page, so that they wrap on a phone and a screen reader can read them.

import {element, one} from "../page/dom.js"

/**
 * @typedef {[corners: number, turn?: number, waist?: number]} Shape A polygon, a star, or with no corners a disc.
 * @typedef {{label: string, fill?: string, colour?: string, dash?: string, width?: number,
 *   marker?: string | null, hollow?: boolean}} Entry
 * @typedef {CanvasRenderingContext2D} Pen
 */

/** @type {Record<string, number[]>} */
export const DASHES = {solid: [], dashed: [6, 6], dotted: [2, 4], dotdash: [2, 4, 6, 4], dashdot: [6, 4, 2, 4]}
/** Bokeh's markers. @type {Record<string, Shape>} */
export const SHAPES = {
  circle: [0],
  square: [4, 0.125],
  triangle: [3],
  diamond: [4],
  inverted_triangle: [3, 0.5],
  hex: [6, 0.25],
  plus: [4, 0, 0.35],
  star: [5, 0, 0.45],
  x: [4, 0.125, 0.15],
}

/** @param {HTMLCanvasElement} canvas */
export function penOf(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"))
}

/** @param {Pen} pen @param {number} x @param {number} y @param {number} radius @param {Shape} shape */
export function trace(pen, x, y, radius, [corners, turn = 0, waist]) {
  if (!corners) {
    pen.moveTo(x + radius, y)
    return pen.arc(x, y, radius, 0, 2 * Math.PI)
  }
  const reach = radius * (corners < 5 || waist ? 1.24 : 1.08)
  for (let i = 0; i <= corners; i += waist ? 0.5 : 1) {
    const [angle, out] = [2 * Math.PI * (turn + i / corners), i % 1 ? reach * (waist ?? 1) : reach]
    pen[i ? "lineTo" : "moveTo"](x + out * Math.sin(angle), y - out * Math.cos(angle))
  }
}

/** In a box of 28 × 14. @param {Pen} pen @param {Entry} entry @param {number} x @param {number} y */
function paintSwatch(pen, {fill, colour, dash = "solid", width = 1, marker, hollow}, x, y) {
  Object.assign(pen, {fillStyle: fill ?? (hollow ? "white" : colour), strokeStyle: colour, lineWidth: width})
  if (fill) return pen.fillRect(x, y, 28, 14)
  pen.setLineDash(DASHES[dash])
  pen.beginPath()
  pen.moveTo(x, y + 7)
  pen.lineTo(x + 28, y + 7)
  if (width) pen.stroke()
  pen.setLineDash([])
  if (!marker) return
  pen.beginPath()
  trace(pen, x + 14, y + 7, width ? 4.2 : 5, SHAPES[marker])
  pen.fill()
  if (hollow) Object.assign(pen, {lineWidth: 1.5}).stroke()
}

/** @param {Entry} entry */
function swatch(entry) {
  const canvas = element("canvas", {width: 56, height: 28, className: entry.fill ? "patch" : "stroke"})
  const pen = penOf(canvas)
  pen.scale(2, 2)
  paintSwatch(pen, entry, 0, 0)
  return canvas
}

/** What each plot's legend holds. @type {Map<string, Entry[]>} */
const legends = new Map()

/** @param {string} name @param {Entry[]} entries */
export function showLegend(name, entries) {
  if (JSON.stringify(legends.get(name)) === JSON.stringify(entries)) return
  legends.set(name, entries)
  one(`[data-legend=${name}]`).replaceChildren(...entries.map((entry) => element("li", {}, swatch(entry), entry.label)))
}
