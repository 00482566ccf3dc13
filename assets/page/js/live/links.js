// Draws a network's links under a crowd. Those between rivals are dark, and the others pale.

import {colours} from "../page/constants.js"
import {penOf} from "../plots/marks.js"

const MANY = 1000 // links, beyond which they are thin, and are not drawn in every frame
const INK = 0.22 // the share of the box that they may cover at full strength, so that they hide no agent
const REST = 0.035 // milliseconds between two pictures, for each link

export class LinkLayer {
  #canvas
  #drawnAt = -Infinity
  #timer = 0
  /** @type {unknown} */
  #places = null

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#canvas = canvas
  }

  /**
   * @param {number[][]} links @param {import("./crowd.js").Layout} layout @param {Uint8Array} held
   * @param {import("./crowd.js").Box} box @param {boolean} faded
   */
  show(links, layout, held, box, faded) {
    clearTimeout(this.#timer)
    const wait = links.length > MANY ? this.#drawnAt + REST * links.length - performance.now() : 0
    if (wait > 0 && layout.places === this.#places) {
      this.#timer = setTimeout(() => this.show(links, layout, held, box, faded), wait)
      return
    }
    const [pen, {places, cell}, scale] = [this.#cleared(layout, box), layout, devicePixelRatio]
    const length = links.reduce(
      (sum, [a, b]) => sum + Math.hypot(places[a][0] - places[b][0], places[a][1] - places[b][1]),
      0,
    )
    const strength = Math.min(1, (INK * box.width * box.height) / length) * (faded ? 0.3 : 1)
    for (const rivals of [false, true]) {
      const lineWidth = links.length > MANY ? 1 / scale : Math.max(1, cell / (rivals ? 16 : 22))
      Object.assign(pen, {
        lineWidth,
        strokeStyle: rivals ? colours.ink : colours.muted,
        globalAlpha: strength * (rivals ? 0.8 : 0.24),
      })
      for (const [one, other] of links) {
        if ((held[one] !== held[other]) !== rivals) continue
        pen.beginPath() // one path for all would be far slower to draw
        pen.moveTo(places[one][0], places[one][1])
        pen.lineTo(places[other][0], places[other][1])
        pen.stroke()
      }
    }
    this.#drawnAt = performance.now()
  }

  clear() {
    clearTimeout(this.#timer)
    if (this.#places) this.#canvas.width = 0
    this.#places = null
  }

  /** @param {import("./crowd.js").Layout} layout @param {import("./crowd.js").Box} box */
  #cleared({places}, {width, height}) {
    const [pen, scale] = [penOf(this.#canvas), devicePixelRatio]
    if (places !== this.#places) {
      this.#places = places
      Object.assign(this.#canvas, {width: Math.round(width * scale), height: Math.round(height * scale)})
      pen.scale(scale, scale)
    }
    pen.clearRect(0, 0, width, height)
    return pen
  }
}
