// Plays one run after another, of one population or of two side by side. It knows no plots and no clock,
// and of its source only that it answers with stretches.

import {Reel} from "./reel.js"
import {thinned} from "./trail.js"

/**
 * @typedef {Message.Scene} Scene
 * @typedef {{p: number, speed: number, playing: boolean}} Controls
 */

export const HOLD = 2.5 // seconds on the consensus before the next run
const EARLIER = 6

export class Player {
  /** @type {Reel[]} */
  reels = []
  /** The paths of each side's latest runs. @type {import("./trail.js").Point[][][]} */
  earlier = []
  number = 0
  /** @type {Scene} */
  #scene = {seed: 0, sides: []}
  /** @type {Controls} */
  #controls = {p: 0, speed: 1, playing: false}
  /** @type {Reel[] | null} */
  #next = null
  #held = 0
  /** @type {{index: number, onEnd: () => void} | null} */
  #only = null
  #source
  #speeds
  #onNews

  /**
   * @param {import("./reel.js").Source} source @param {{agents: number, sweeps: number}[]} speeds
   * @param {() => void} onNews called when frames have arrived
   */
  constructor(source, speeds, onNews) {
    this.#source = source
    this.#speeds = speeds
    this.#onNews = onNews
  }

  /** @param {Scene} scene */
  show(scene) {
    if (JSON.stringify(scene) === JSON.stringify(this.#scene)) return
    this.#scene = scene
    this.restart()
  }

  restart() {
    this.#begin(0, this.#reels(0))
    this.earlier = this.reels.map(() => [])
  }

  /** Play this one run of the seed and stay on its end, or with null play one after another again. @param {number | null} index @param {() => void} onEnd */
  playOnly(index, onEnd) {
    this.#only = index === null ? null : {index, onEnd}
    this.restart()
    this.#onNews()
  }

  /** @param {Controls} controls */
  control({p, speed, playing}) {
    const before = this.#controls
    this.#controls = {p, speed, playing}
    if (speed !== before.speed || playing !== before.playing) for (const reel of this.reels) reel.settle()
    if (p === before.p) return
    this.earlier = this.reels.map(() => [])
    this.#next = null
    // A finished run cannot take up the new p.
    if (this.reels.some((reel) => reel.now?.end)) this.#begin(this.number + 1, this.#reels(this.number + 1))
    for (const reel of this.reels) reel.steer(this.#p(reel.run.side))
  }

  /** Let time pass, and ask for what will be needed. @param {number} seconds */
  tick(seconds) {
    const {speed, playing} = this.#controls
    if (playing) for (const reel of this.reels) reel.play(seconds, speed, this.#rate(speed, reel))
    if (this.#over && this.#only) {
      if (!this.#held) this.#only.onEnd()
      this.#held = HOLD
    } else if (this.#over && !this.reels[0].converted) {
      // A run that was persuaded stays on its end.
      this.#next ??= this.#reels(this.number + 1)
      if (playing) this.#held += seconds
      if (this.#held > HOLD) this.#goOn()
    }
    const grain = playing ? speed : 1 // a paused run is ready for Step
    for (const reel of this.#next ?? this.reels) reel.prepare(grain, this.#rate(grain, reel))
  }

  step() {
    if (this.#over && !this.#only) this.#goOn()
    else for (const reel of this.reels) reel.step(this.#controls.playing)
  }

  skip() {
    for (const reel of this.reels) reel.skip()
  }

  get #over() {
    return this.reels.length > 0 && this.reels.every((reel) => reel.now?.end)
  }

  #goOn() {
    this.earlier = this.reels.map(({mixed, converted, trail: {points}}, side) =>
      mixed || converted
        ? []
        : [...this.earlier[side], thinned(points, 1 + Math.floor(points.length / 250))].slice(-EARLIER),
    )
    this.#begin(this.number + 1, this.#next ?? this.#reels(this.number + 1))
  }

  /** @param {number} number @param {Reel[]} reels */
  #begin(number, reels) {
    Object.assign(this, {number, reels})
    this.#next = null
    this.#held = 0
  }

  /** @param {number} number */
  #reels(number) {
    const {seed, sides} = this.#scene
    return sides.map(
      ({start, eta}, side) =>
        new Reel(
          this.#source,
          {side, index: this.#only?.index ?? 2 * number + side, seed, start, eta},
          this.#p(side),
          this.#onNews,
        ),
    )
  }

  /** @param {number} side */
  #p(side) {
    return this.#scene.sides[side].mirrored ? Number((1 - this.#controls.p).toFixed(15)) : this.#controls.p
  }

  /** @param {number} speed @param {Reel} reel */
  #rate(speed, {N}) {
    const {agents, sweeps} = this.#speeds[speed - 1]
    return Math.max(agents, sweeps * N)
  }
}
