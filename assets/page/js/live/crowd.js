// Draws agents as marks on a canvas: in rows and columns, or on their network.

import {colours, opinions, shapes} from "../page/constants.js"
import {penOf, SHAPES, trace} from "../plots/marks.js"
import {LinkLayer} from "./links.js"
import {networkIn} from "./network.js"

/**
 * @typedef {import("../plots/marks.js").Pen} Pen
 * @typedef {{width: number, height: number}} Box
 * @typedef {object} Layout Each agent has a square of side `cell` around their place.
 * @property {number[][]} places
 * @property {number} cell
 * @property {number[]} [sizes] Of the marks, where 1 is usual.
 * @property {(x: number, y: number) => number} agentAt Or -1.
 * @property {(agent: number, right: number, below: number) => number} beside The next in that direction, or -1.
 * @typedef {object} Scene
 * @property {Uint8Array} held Each agent's opinion.
 * @property {import("./network.js").Network | null} network
 * @property {number[]} zealots
 * @property {boolean[] | null} ringed Who has just changed, if that is to be shown.
 * @property {{listener: number, heard: number[]} | null} step One that is to be shown in full.
 */

const RINGED = 128 // added to an opinion, in the record of what is drawn

/** Each place may have a size as its third number. @param {Pen} pen @param {number} opinion @param {number[][]} places @param {number} radius */
export function paintMarks(pen, opinion, places, radius) {
  pen.fillStyle = opinions[opinion].colour
  for (const [x, y, size = 1] of places) {
    pen.beginPath()
    trace(pen, x, y, radius * size, SHAPES[shapes[opinion % shapes.length]])
    pen.fill()
  }
}

/** Rows and columns that fill a box. @param {number} agents @param {Box} box @returns {Layout} */
function gridIn(agents, {width, height}) {
  const columns = Math.ceil(Math.sqrt((agents * width) / height)) || 1
  const rows = Math.ceil(agents / columns)
  const cell = Math.min(width / (columns + 0.6), height / (rows + 0.6), 64)
  const places = Array.from({length: agents}, (_, agent) => [
    width / 2 + ((agent % columns) - (columns - 1) / 2) * cell,
    height / 2 + (Math.floor(agent / columns) - (rows - 1) / 2) * cell,
  ])
  const existing = (/** @type {number} */ agent) => (agent >= 0 && agent < agents ? agent : -1)
  return {
    cell,
    places,
    agentAt(x, y) {
      const [column, row] = [(x - width / 2) / cell + columns / 2, (y - height / 2) / cell + rows / 2].map(Math.floor)
      return column >= 0 && column < columns ? existing(row * columns + column) : -1
    },
    beside: (agent, right, below) => existing(agent + right + below * columns),
  }
}

export class Crowd {
  /** @type {Scene | null} */
  scene = null
  /** @type {Box} */
  #box = {width: 0, height: 0}
  /** @type {Layout | null} */
  #layout = null
  /** What each agent looks like on the canvas, while it holds nothing else. @type {Uint8Array | null} */
  #drawn = null
  #radius = 0
  #pointedAt = -1
  #pen
  #links

  /** Both fill their parent. @param {HTMLCanvasElement} canvas @param {HTMLCanvasElement} below */
  constructor(canvas, below) {
    this.#pen = penOf(canvas)
    this.#links = new LinkLayer(below)
    new ResizeObserver(([{contentRect}]) => {
      const [{width, height}, scale] = [contentRect, devicePixelRatio]
      ;[this.#box, this.#layout, this.#drawn] = [{width, height}, null, null]
      Object.assign(canvas, {width: Math.round(width * scale), height: Math.round(height * scale)})
      this.#pen.scale(scale, scale)
      if (this.scene) this.show(this.scene)
    }).observe(/** @type {Element} */ (canvas.parentElement))
  }

  get layout() {
    const [agents, network] = [this.scene?.held.length ?? 1, this.scene?.network]
    if (this.#layout?.places.length !== agents)
      [this.#layout, this.#drawn] = [network ? networkIn(network, this.#box) : gridIn(agents, this.#box), null]
    return this.#layout
  }

  /** Lights the friends of an agent, or with -1 of nobody. @param {number} agent */
  pointAt(agent) {
    if (agent === this.#pointedAt) return
    this.#pointedAt = agent
    if (this.scene) this.show(this.scene)
  }

  clear() {
    this.#pen.clearRect(0, 0, this.#box.width, this.#box.height)
    this.#links.clear()
    ;[this.scene, this.#drawn] = [null, null]
  }

  /** In rows and columns, only those who look different are drawn again. @param {Scene} scene */
  show(scene) {
    if (scene.network !== this.scene?.network) [this.#layout, this.#pointedAt] = [null, -1]
    if (`${scene.zealots}` !== `${this.scene?.zealots}`) this.#drawn = null
    this.scene = scene
    if (!this.#box.width || !this.#box.height) return
    const [{held, network, ringed, step}, {places, cell}, pen] = [scene, this.layout, this.#pen]
    const looks = ringed ? held.map((opinion, agent) => (ringed[agent] ? opinion + RINGED : opinion)) : held
    const radius = cell * (ringed && !network ? 0.26 : 0.36)
    const before = !step && !network && radius === this.#radius && this.#drawn
    const stale = [...held.keys()].filter((agent) => !before || before[agent] !== looks[agent])
    if (before)
      for (const agent of stale) pen.clearRect(places[agent][0] - cell / 2, places[agent][1] - cell / 2, cell, cell)
    else pen.clearRect(0, 0, this.#box.width, this.#box.height)
    ;[this.#drawn, this.#radius] = [step ? null : looks, radius]
    network ? this.#links.show(network.links, this.layout, held, this.#box, Boolean(step)) : this.#links.clear()
    pen.globalAlpha = step ? 0.2 : 1
    for (const [opinion, own] of this.#byOpinion(stale, held)) paintMarks(pen, opinion, own, radius)
    if (ringed) this.#paintRings(stale.filter((agent) => ringed[agent]))
    if (step) this.#paintStep(step, scene)
    if (network && this.#pointedAt >= 0) this.#paintFriends(this.#pointedAt, network.friends[this.#pointedAt], held)
    this.#paintDots(before ? scene.zealots.filter((agent) => before[agent] !== looks[agent]) : scene.zealots)
  }

  /** The places of these agents, with their sizes. @param {number[]} agents @param {Uint8Array} held */
  #byOpinion(agents, held) {
    /** @type {Map<number, number[][]>} */
    const camps = new Map()
    const {places, sizes} = this.layout
    for (const agent of agents) {
      const place = sizes ? [...places[agent], sizes[agent]] : places[agent]
      camps.get(held[agent])?.push(place) ?? camps.set(held[agent], [place])
    }
    return camps
  }

  /** @param {number[]} agents */
  #paintDots(agents) {
    const [{places, sizes}, pen] = [this.layout, this.#pen]
    Object.assign(pen, {globalAlpha: 1, fillStyle: colours.ink, strokeStyle: "white", lineWidth: 0.16 * this.#radius})
    for (const agent of agents) {
      pen.beginPath()
      trace(pen, places[agent][0], places[agent][1], 0.55 * this.#radius * (sizes?.[agent] ?? 1), SHAPES.circle)
      pen.fill()
      pen.stroke()
    }
  }

  /** @param {number[]} agents */
  #paintRings(agents) {
    const [{places, sizes, cell}, pen] = [this.layout, this.#pen]
    const lineWidth = 0.09 * cell
    // A pixel short of the cell's edge, so that clearing the cell leaves nothing of it.
    const radius = Math.max(0.3 * cell, cell / 2 - lineWidth / 2 - 1)
    pen.beginPath()
    for (const agent of agents)
      trace(pen, places[agent][0], places[agent][1], sizes ? 0.52 * cell * sizes[agent] : radius, SHAPES.circle)
    Object.assign(pen, {strokeStyle: colours.ink, lineWidth}).stroke()
  }

  /** @param {number} agent @param {number[][]} ends @param {Partial<Pen>} style @param {number[]} [dash] */
  #paintLines(agent, ends, style, dash = []) {
    const [pen, [x, y]] = [this.#pen, this.layout.places[agent]]
    pen.beginPath()
    for (const [endX, endY] of ends) {
      pen.moveTo(x, y)
      pen.lineTo(endX, endY)
    }
    pen.setLineDash(dash)
    Object.assign(pen, style).stroke()
    pen.setLineDash([])
    pen.globalAlpha = 1
  }

  /** On a network, a friend who was not heard has a dotted line. @param {NonNullable<Scene["step"]>} step @param {Scene} scene */
  #paintStep({listener, heard}, {held, network}) {
    const camps = this.#byOpinion(heard, held)
    const unheard = network?.friends[listener].filter((friend) => !heard.includes(friend)) ?? []
    const ends = unheard.map((friend) => this.layout.places[friend])
    this.#paintLines(listener, ends, {globalAlpha: 1, strokeStyle: colours.muted, lineWidth: 1.5}, [2, 4])
    const style = network ? {lineWidth: 3} : {globalAlpha: Math.min(0.7, 4 / Math.sqrt(heard.length)), lineWidth: 1}
    for (const [opinion, places] of camps)
      this.#paintLines(listener, places, {...style, strokeStyle: opinions[opinion].colour})
    for (const [opinion, places] of camps) paintMarks(this.#pen, opinion, places, this.#radius)
    this.#paintLarge([listener], held, colours.ink)
  }

  /** @param {number} agent @param {number[]} friends @param {Uint8Array} held */
  #paintFriends(agent, friends, held) {
    const ends = friends.map((friend) => this.layout.places[friend])
    this.#paintLines(agent, ends, {
      globalAlpha: 1,
      strokeStyle: colours.watched,
      lineWidth: friends.length > 30 ? 1.5 : 3,
    })
    this.#paintLarge(friends, held, colours.watched, 3)
    this.#paintLarge([agent], held, colours.ink)
  }

  /** Each on a white disc. @param {number[]} agents @param {Uint8Array} held @param {string} edge @param {number} least pixels */
  #paintLarge(agents, held, edge, least = 5) {
    const [pen, {places, sizes}] = [this.#pen, this.layout]
    for (const agent of agents) {
      const [[x, y], large] = [places[agent], Math.max(this.#radius * (sizes?.[agent] ?? 1), least)]
      pen.beginPath()
      pen.arc(x, y, (sizes ? 1.5 : 1.7) * large, 0, 2 * Math.PI)
      Object.assign(pen, {fillStyle: "white", strokeStyle: edge, lineWidth: 2.5}).fill()
      pen.stroke()
      paintMarks(pen, held[agent], [[x, y]], large)
    }
  }
}
