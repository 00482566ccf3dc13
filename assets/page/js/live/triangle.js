// The triangles of the Live tab: the path of a run, and the map of what pulls it.

import {layouts, opinions} from "../page/constants.js"
import {givenName, labelOf, watchNames} from "../page/names.js"
import {HEIGHT, place} from "../play/trail.js"
import {hooks, Plot, plotOf} from "../plots/plot.js"

/**
 * @typedef {import("../play/playback.js").Playback} Playback
 * @typedef {import("../play/trail.js").Point} Point
 * @typedef {Protocol.Picture} Picture
 */

/** @param {Point[]} points @param {"x" | "y"} name */
function column(points, name) {
  return new Float32Array(points.map((point) => point[name])) // several times as fast as Float32Array.from
}

/** @param {Columns} columns @param {number[]} rows */
function rowsOf(columns, rows) {
  return Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, rows.map((row) => values[row])]))
}

export class Triangle extends Plot {
  /** The opinion at each corner, or -1. */
  holders = [0, 1, 2]
  roomFor = 16.5 // ems that its words need
  /** @type {Columns | null} */
  #labels = null
  /** @type {Picture | false} */
  #map = false
  #cramped = false // too small for many words

  /** @param {string} name @param {string} layout */
  constructor(name, layout) {
    super(name, layouts[layout], true)
    watchNames(() => this.#reword())
  }

  /** @param {Picture} picture @param {boolean} wanted */
  showMap(picture, wanted) {
    if (this.#map === (wanted && picture)) return
    this.#map = wanted && picture
    this.#drawMap(picture)
  }

  /** @param {Playback} playback @param {number[]} holders */
  showPoint({trail, counts}, holders) {
    const {x, y} = place(trail.cornerShares(counts))
    this.fill("now", {x: [x], y: [y]})
    if (`${holders}` === `${this.holders}`) return
    this.holders = holders
    this.#reword()
  }

  resized() {
    const cramped = this.size.width < this.roomFor * this.size.least
    if (cramped === this.#cramped) return
    this.#cramped = cramped
    this.#reword()
  }

  #reword() {
    this.change("ticks", () => this.#nameCorners())
    if (this.#map) this.#drawMap(this.#map)
  }

  /** A map's words and tints are those of the opinions that have the corners. @param {Picture} picture */
  #drawMap({layers, palette}) {
    const {blocks, labels} = layers
    const tint = (/** @type {string} */ colour, /** @type {number} */ row) =>
      this.holders[blocks.corner[row]] >= 0 ? `${opinions[this.holders[blocks.corner[row]]].colour}30` : colour
    const own = {
      ...layers,
      blocks: {...this.#worded(blocks), colour: Array.from(blocks.colour, tint)},
      labels: this.#worded(this.#cramped ? rowsOf(labels, []) : labels),
    }
    const shown = Object.entries(own).map(([name, columns]) => [name, this.#map ? columns : rowsOf(columns, [])])
    this.fillLayers(Object.fromEntries(shown), palette)
  }

  /** @param {Columns} columns */
  #worded(columns) {
    const label = (/** @type {string} */ _, /** @type {string} */ corner) => {
      const holder = this.holders[Number(corner)]
      return labelOf(holder < 0 ? 2 : holder)
    }
    return {...columns, text: Array.from(columns.form, (form) => form.replace(/\{(\d)\}/g, label))}
  }

  #nameCorners() {
    const source = this.find("ticks")
    this.#labels ??= /** @type {Columns} */ (source.data)
    const holders = Array.from(this.#labels.corner, (corner) => this.holders[corner])
    const brief = this.#cramped || givenName(0)
    const form = Array.from(this.#labels.form, (words) => (brief ? words.replace("hold ", "") : words))
    const named = {...this.#worded({...this.#labels, form}), colour: holders.map((holder) => opinions[holder]?.ink)}
    source.data = rowsOf(
      named,
      [...holders.keys()].filter((row) => holders[row] >= 0 && (!this.#cramped || form[row].startsWith("all"))),
    )
  }
}

export class Trajectory extends Triangle {
  /** @type {import("../play/player.js").Earlier[] | null} */
  #earlier = null
  /** @type {Point[][] | null} */
  #jumps = null
  roomFor = 24

  /** @param {string} name @param {string} colour */
  constructor(name, colour) {
    super(name, "trajectory")
    this.change("path", () => this.find("path").setv({line_color: colour}))
  }

  /** @param {Playback} playback @param {import("../play/player.js").Earlier[]} earlier */
  show(playback, earlier) {
    const {trail, counts} = playback
    const shares = trail.cornerShares(counts)
    const corners = [0, 1, 2].filter((corner) => trail.holders[corner] >= 0)
    // A share's grid line meets its ticks where the rest is all at the corner before.
    const feet = corners.map((corner) =>
      place([0, 1, 2].map((at) => (at === corner ? shares[corner] : at === (corner + 2) % 3 ? 1 - shares[corner] : 0))),
    )
    const {x, y} = place(shares)
    this.showPoint(playback, trail.holders)
    this.fill("trail", {x: column(trail.points, "x"), y: column(trail.points, "y")})
    if (trail.jumps !== this.#jumps) {
      this.#jumps = trail.jumps
      const ends = (/** @type {0 | 1} */ end) => trail.jumps.map((jump) => jump[end])
      const [from, to] = [ends(0), ends(1)]
      this.fill("jumps", {x0: column(from, "x"), y0: column(from, "y"), x1: column(to, "x"), y1: column(to, "y")})
    }
    this.fill("guides", {
      x: feet.map(() => x),
      y: feet.map(() => y),
      axis_x: feet.map((foot) => foot.x),
      axis_y: feet.map((foot) => foot.y),
      ink: corners.map((corner) => opinions[trail.holders[corner]].ink),
    })
    if (earlier === this.#earlier) return
    this.#earlier = earlier
    this.fill("earlier", {
      xs: earlier.map(({points}) => column(points, "x")),
      ys: earlier.map(({points}) => column(points, "y")),
    })
  }
}

hooks.sharesAt = (/** @type {Model} */ model, /** @type {{x: number, y: number}} */ {x, y}) => {
  const {holders} = /** @type {Triangle} */ (plotOf(model))
  const third = y / HEIGHT
  return [1 - x - third / 2, x - third / 2, third]
    .flatMap((share, corner) => {
      const holder = holders[corner]
      return holder < 0 ? [] : `${givenName(holder) ?? `opinion ${holder + 1}`}: ${Math.max(0, share).toFixed(2)}`
    })
    .join(" · ")
}
