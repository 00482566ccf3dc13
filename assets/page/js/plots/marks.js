// Marks and legends. Legends are lists in the page, so that they wrap on a phone and a screen reader can read them.

import {element, one} from "../page/dom.js"

/**
 * @typedef {[corners: number, turn?: number]} Shape A polygon, or with no corners a disc.
 * @typedef {{label: string, fill?: string, colour?: string, dash?: string, width?: number, marker?: string | null}} Entry
 */

/** @type {Record<string, number[]>} */
const DASHES = {solid: [], dashed: [6], dotted: [2, 4], dotdash: [2, 4, 6, 4], dashdot: [6, 4, 2, 4]}
/** @type {Record<string, Shape>} */
const SHAPES = {
  circle: [0],
  square: [4, 0.125],
  triangle: [3],
  diamond: [4],
  inverted_triangle: [3, 0.5],
  hex: [6, 0.25],
}
/** @type {Record<string, string>} */
const SIGNS = {plus: "✚", star: "★", x: "×"}

/** @param {HTMLCanvasElement} canvas */
export function penOf(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"))
}

/** @param {CanvasPath} path @param {number} x @param {number} y @param {number} radius @param {Shape} shape */
export function trace(path, x, y, radius, [corners, turn = 0]) {
  if (!corners) {
    path.moveTo(x + radius, y)
    return path.arc(x, y, radius, 0, 2 * Math.PI)
  }
  const reach = radius * (corners < 5 ? 1.24 : 1.08)
  for (let i = 0; i <= corners; i++) {
    const angle = 2 * Math.PI * (turn + i / corners)
    path[i ? "lineTo" : "moveTo"](x + reach * Math.sin(angle), y - reach * Math.cos(angle))
  }
}

/** @param {Entry} entry */
export function swatch({fill, colour, dash = "solid", width = 1, marker}) {
  const canvas = element("canvas", {width: 56, height: 28, className: fill ? "patch" : "stroke"})
  const pen = penOf(canvas)
  pen.scale(2, 2)
  Object.assign(pen, {fillStyle: fill ?? colour, strokeStyle: colour, lineWidth: width})
  if (fill) {
    pen.fillRect(0, 0, 28, 14)
    return canvas
  }
  pen.setLineDash(DASHES[dash])
  pen.moveTo(0, 7)
  pen.lineTo(28, 7)
  pen.stroke()
  pen.beginPath()
  if (marker && marker in SHAPES) trace(pen, 14, 7, 4.2, SHAPES[marker])
  else if (marker) Object.assign(pen, {font: "14px system-ui", textAlign: "center"}).fillText(SIGNS[marker], 14, 12)
  pen.fill()
  return canvas
}

/** @type {Map<string, string>} */
const shown = new Map()

/** @param {string} name @param {Entry[]} entries */
export function showLegend(name, entries) {
  if (shown.get(name) === JSON.stringify(entries)) return
  shown.set(name, JSON.stringify(entries))
  one(`[data-legend=${name}]`).replaceChildren(...entries.map((entry) => element("li", {}, swatch(entry), entry.label)))
}
