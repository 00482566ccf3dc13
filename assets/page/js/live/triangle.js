// The triangles of the Live tab: the path of a run, and the map of what pulls it.

import {layouts, opinions} from "../page/constants.js"
import {HEIGHT, place} from "../play/trail.js"
import {hooks, Plot, plotOf} from "../plots/plot.js"

/**
 * @typedef {import("../play/reel.js").Reel} Reel
 * @typedef {import("../play/trail.js").Point} Point
 * @typedef {{layers: Record<string, Columns>, palette: string[], top: string}} Picture See dashboard/live/overlays.py.
 */

/** @param {Point[]} points @param {"x" | "y"} name */
function column(points, name) {
  return Float32Array.from(points, (point) => point[name])
}

export class Triangle extends Plot {
  /** The opinion at each corner, or -1. */
  holders = [0, 1, 2]
  /** @type {Columns | null} */
  #labels = null

  /** @param {string} name @param {string} layout */
  constructor(name, layout) {
    super(name, layouts[layout], true)
  }

  /** @param {Picture} picture @param {boolean} [wanted] */
  showMap({layers, palette}, wanted = true) {
    const emptied = (/** @type {Columns} */ columns) => Object.fromEntries(Object.keys(columns).map((key) => [key, []]))
    const shown = Object.entries(layers).map(([name, columns]) => [name, wanted ? columns : emptied(columns)])
    this.fillLayers(Object.fromEntries(shown), palette)
  }

  /** @param {Reel} reel @param {number[]} holders */
  showPoint({trail, counts}, holders) {
    const {x, y} = place(trail.cornerShares(counts))
    this.fill("now", {x: [x], y: [y]})
    if (`${holders}` === `${this.holders}`) return
    this.holders = holders
    this.change("ticks", () => this.#nameCorners())
  }

  #nameCorners() {
    const source = this.find("ticks")
    this.#labels ??= source.data
    const labels = /** @type {Columns} */ (this.#labels)
    const holder = (/** @type {number} */ row) => this.holders[labels.corner[row]]
    const rows = Array.from(labels.corner, (_, row) => row).filter((row) => holder(row) >= 0)
    source.data = {
      ...Object.fromEntries(Object.entries(labels).map(([name, values]) => [name, rows.map((row) => values[row])])),
      text: rows.map((row) => labels.form[row].replace("{}", holder(row) + 1)),
      colour: rows.map((row) => opinions[holder(row)].ink),
    }
  }
}

export class Trajectory extends Triangle {
  /** @type {Point[][] | null} */
  #earlier = null

  /** @param {string} name @param {string} colour */
  constructor(name, colour) {
    super(name, "trajectory")
    this.change("path", () => this.find("path").setv({line_color: colour}))
  }

  /** @param {Reel} reel @param {Point[][]} earlier */
  show(reel, earlier) {
    const {trail, counts} = reel
    const shares = trail.cornerShares(counts)
    const corners = [0, 1, 2].filter((corner) => trail.holders[corner] >= 0)
    // A share's grid line meets its ticks where the rest is all at the corner before.
    const feet = corners.map((corner) =>
      place([0, 1, 2].map((at) => (at === corner ? shares[corner] : at === (corner + 2) % 3 ? 1 - shares[corner] : 0))),
    )
    const {x, y} = place(shares)
    this.showPoint(reel, trail.holders)
    this.fill("trail", {x: column(trail.points, "x"), y: column(trail.points, "y")})
    this.fill("guides", {
      x: feet.map(() => x),
      y: feet.map(() => y),
      axis_x: feet.map((foot) => foot.x),
      axis_y: feet.map((foot) => foot.y),
      ink: corners.map((corner) => opinions[trail.holders[corner]].ink),
    })
    if (earlier === this.#earlier) return
    this.#earlier = earlier
    this.fill("earlier", {xs: earlier.map((path) => column(path, "x")), ys: earlier.map((path) => column(path, "y"))})
  }
}

hooks.sharesAt = (/** @type {Model} */ model, /** @type {{x: number, y: number}} */ {x, y}) => {
  const {holders} = /** @type {Triangle} */ (plotOf(model))
  const third = y / HEIGHT
  return [1 - x - third / 2, x - third / 2, third]
    .map((share, corner) => holders[corner] >= 0 && `opinion ${holders[corner] + 1}: ${Math.max(0, share).toFixed(2)}`)
    .filter(Boolean)
    .join(" · ")
}
