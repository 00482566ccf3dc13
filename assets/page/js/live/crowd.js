// Draws agents as marks on a canvas, at the places that a layout gives them.

import {colours, opinions, shapes} from "../page/constants.js"
import {penOf, SHAPES, trace} from "../plots/marks.js"

/**
 * @typedef {import("../plots/marks.js").Pen} Pen
 * @typedef {{width: number, height: number}} Box
 * @typedef {{places: number[][], cell: number}} Layout Each agent has a square of side `cell` around their place.
 * @typedef {object} Scene
 * @property {Uint8Array} held Each agent's opinion.
 * @property {boolean[] | null} ringed Who has just changed, if that is to be shown.
 * @property {{listener: number, heard: number[]} | null} step One that is to be shown in full.
 */

const RINGED = 128 // added to an opinion, in the record of what is drawn

/** @param {Pen} pen @param {number} opinion @param {number[][]} places @param {number} radius */
export function paintMarks(pen, opinion, places, radius) {
  pen.beginPath()
  for (const [x, y] of places) trace(pen, x, y, radius, SHAPES[shapes[opinion % shapes.length]])
  pen.fillStyle = opinions[opinion].colour
  pen.fill()
}

/** @template {Layout} Own */
export class Crowd {
  /** @type {Scene | null} */
  scene = null
  /** @type {Box} */
  #box = {width: 0, height: 0}
  /** @type {Own | null} */
  #layout = null
  /** What each agent looks like on the canvas, while it holds nothing else. @type {Uint8Array | null} */
  #drawn = null
  #radius = 0
  #pen
  #arrange

  /** @param {HTMLCanvasElement} canvas which fills its parent @param {(agents: number, box: Box) => Own} arrange */
  constructor(canvas, arrange) {
    this.#pen = penOf(canvas)
    this.#arrange = arrange
    new ResizeObserver(([{contentRect}]) => {
      const [{width, height}, scale] = [contentRect, devicePixelRatio]
      ;[this.#box, this.#layout, this.#drawn] = [{width, height}, null, null]
      Object.assign(canvas, {width: Math.round(width * scale), height: Math.round(height * scale)})
      this.#pen.scale(scale, scale)
      if (this.scene) this.show(this.scene)
    }).observe(/** @type {Element} */ (canvas.parentElement))
  }

  get layout() {
    const agents = this.scene?.held.length ?? 1
    if (this.#layout?.places.length !== agents) [this.#layout, this.#drawn] = [this.#arrange(agents, this.#box), null]
    return this.#layout
  }

  /** Only those who look different are drawn again. @param {Scene} scene */
  show(scene) {
    this.scene = scene
    if (!this.#box.width || !this.#box.height) return
    const [{held, ringed, step}, {places, cell}, pen] = [scene, this.layout, this.#pen]
    const looks = ringed ? held.map((opinion, agent) => (ringed[agent] ? opinion + RINGED : opinion)) : held
    const radius = cell * (ringed ? 0.26 : 0.36)
    const before = !step && radius === this.#radius && this.#drawn
    const stale = [...held.keys()].filter((agent) => !before || before[agent] !== looks[agent])
    if (before)
      for (const agent of stale) pen.clearRect(places[agent][0] - cell / 2, places[agent][1] - cell / 2, cell, cell)
    else pen.clearRect(0, 0, this.#box.width, this.#box.height)
    ;[this.#drawn, this.#radius] = [step ? null : looks, radius]

    pen.globalAlpha = step ? 0.2 : 1
    for (const [opinion, own] of this.#byOpinion(stale, held)) paintMarks(pen, opinion, own, radius)
    if (ringed) this.#paintRings(stale.filter((agent) => ringed[agent]))
    if (step) this.#paintStep(step, held)
  }

  /** The places of these agents. @param {number[]} agents @param {Uint8Array} held */
  #byOpinion(agents, held) {
    /** @type {Map<number, number[][]>} */
    const camps = new Map()
    const {places} = this.layout
    for (const agent of agents) camps.get(held[agent])?.push(places[agent]) ?? camps.set(held[agent], [places[agent]])
    return camps
  }

  /** @param {number[]} agents */
  #paintRings(agents) {
    const [{places, cell}, pen] = [this.layout, this.#pen]
    const lineWidth = 0.09 * cell
    // A pixel short of the cell's edge, so that clearing the cell leaves nothing of it.
    const radius = Math.max(0.3 * cell, cell / 2 - lineWidth / 2 - 1)
    pen.beginPath()
    for (const agent of agents) trace(pen, places[agent][0], places[agent][1], radius, SHAPES.circle)
    Object.assign(pen, {strokeStyle: colours.ink, lineWidth}).stroke()
  }

  /** @param {NonNullable<Scene["step"]>} step @param {Uint8Array} held */
  #paintStep({listener, heard}, held) {
    const [pen, [x, y], camps] = [this.#pen, this.layout.places[listener], this.#byOpinion(heard, held)]
    const globalAlpha = Math.min(0.7, 4 / Math.sqrt(heard.length))
    for (const [opinion, places] of camps) {
      pen.beginPath()
      for (const [endX, endY] of places) {
        pen.moveTo(x, y)
        pen.lineTo(endX, endY)
      }
      Object.assign(pen, {globalAlpha, strokeStyle: opinions[opinion].colour, lineWidth: 1}).stroke()
    }
    pen.globalAlpha = 1
    for (const [opinion, places] of camps) paintMarks(pen, opinion, places, this.#radius)
    const large = Math.max(this.#radius, 5)
    pen.beginPath()
    pen.arc(x, y, 1.7 * large, 0, 2 * Math.PI)
    Object.assign(pen, {fillStyle: "white", strokeStyle: colours.ink, lineWidth: 2.5}).fill()
    pen.stroke()
    paintMarks(pen, held[listener], [[x, y]], large)
  }
}
