// Plays one run after another, of one population or of two side by side. It knows no plots and no clock,
// and of its source only that it answers with batches.

import {Playback} from "./playback.js"
import {thinned} from "./trail.js"

/**
 * @typedef {Protocol.Scene} Scene
 * @typedef {{points: import("./trail.js").Point[], history: Protocol.Watched}} Earlier
 * @typedef {{p: number, speed: number, playing: boolean}} Controls
 */

export const HOLD = 2.5 // seconds on the consensus before the next run
const HOLD_AT_THE_CAP = 12 // where there is more to read
const EARLIER = 6

export class Player {
  /** @type {Playback[]} */
  playbacks = []
  /** The latest runs of each side. @type {Earlier[][]} */
  earlier = []
  number = 0
  /** @type {Scene} */
  #scene = {seed: 0, sides: []}
  /** @type {Controls} */
  #controls = {p: 0, speed: 1, playing: false}
  /** @type {Playback[] | null} */
  #next = null
  #held = 0
  /** @type {{index: number, onEnd: () => void} | null} */
  #only = null
  #source
  #speeds
  #onFrames

  /**
   * @param {import("./playback.js").Source} source @param {{agents: number, sweeps: number}[]} speeds
   * @param {() => void} onFrames called when frames have arrived
   */
  constructor(source, speeds, onFrames) {
    this.#source = source
    this.#speeds = speeds
    this.#onFrames = onFrames
  }

  /** @param {Scene} scene */
  show(scene) {
    if (JSON.stringify(scene) === JSON.stringify(this.#scene)) return
    this.#scene = scene
    this.restart()
  }

  restart() {
    this.#begin(0, this.#playbacks(0))
    this.earlier = this.playbacks.map(() => [])
  }

  /** Play this one run of the seed and stay on its end, or with null play one after another again. @param {number | null} index @param {() => void} onEnd */
  playOnly(index, onEnd) {
    this.#only = index === null ? null : {index, onEnd}
    this.restart()
    this.#onFrames()
  }

  /** @param {Controls} controls */
  control({p, speed, playing}) {
    const before = this.#controls
    this.#controls = {p, speed, playing}
    if (speed !== before.speed || playing !== before.playing) for (const playback of this.playbacks) playback.settle()
    if (p === before.p) return
    this.earlier = this.playbacks.map(() => [])
    this.#next = null
    // A finished run cannot take up the new p.
    if (this.playbacks.some((playback) => playback.now?.end))
      this.#begin(this.number + 1, this.#playbacks(this.number + 1))
    for (const playback of this.playbacks) playback.steer(this.#p(playback.run.side))
  }

  /** Let time pass, and ask for what will be needed. @param {number} seconds */
  tick(seconds) {
    const {speed, playing} = this.#controls
    if (playing) for (const playback of this.playbacks) playback.play(seconds, speed, this.#rate(speed, playback))
    if (this.#over && this.#only) {
      if (!this.#held) this.#only.onEnd()
      this.#held = HOLD
    } else if (this.#over && !this.playbacks[0].converted) {
      // A run that was persuaded stays on its end.
      this.#next ??= this.#playbacks(this.number + 1)
      if (playing) this.#held += seconds
      if (this.#held > (this.playbacks.some(({now}) => now?.end?.agreed === false) ? HOLD_AT_THE_CAP : HOLD))
        this.#goOn()
    }
    const grain = playing ? speed : 1 // a paused run is ready for Step
    for (const playback of this.#next ?? this.playbacks) playback.prepare(grain, this.#rate(grain, playback))
  }

  step() {
    if (this.#over && !this.#only) this.#goOn()
    else for (const playback of this.playbacks) playback.step(this.#controls.playing)
  }

  skip() {
    for (const playback of this.playbacks) playback.skip()
  }

  get #over() {
    return this.playbacks.length > 0 && this.playbacks.every((playback) => playback.now?.end)
  }

  #goOn() {
    this.earlier = this.playbacks.map((playback, side) => {
      if (playback.mixed || playback.converted) return []
      const {points} = playback.trail
      const run = {points: thinned(points, 1 + Math.floor(points.length / 250)), history: playback.history()}
      return [...this.earlier[side], run].slice(-EARLIER)
    })
    this.#begin(this.number + 1, this.#next ?? this.#playbacks(this.number + 1))
  }

  /** @param {number} number @param {Playback[]} playbacks */
  #begin(number, playbacks) {
    Object.assign(this, {number, playbacks})
    this.#next = null
    this.#held = 0
  }

  /** @param {number} number */
  #playbacks(number) {
    const {seed, sides} = this.#scene
    return sides.map(
      ({setting, counts}, side) =>
        new Playback(
          this.#source,
          {side, index: this.#only?.index ?? 2 * number + side, seed, setting, counts},
          this.#p(side),
          this.#onFrames,
        ),
    )
  }

  /** @param {number} side */
  #p(side) {
    return this.#scene.sides[side].mirrored ? Number((1 - this.#controls.p).toFixed(15)) : this.#controls.p
  }

  /** @param {number} speed @param {Playback} playback */
  #rate(speed, {N}) {
    const {agents, sweeps} = this.#speeds[speed - 1]
    return Math.max(agents, sweeps * N)
  }
}
