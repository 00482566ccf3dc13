// Plays one run after another, of one population or of two side by side. It knows no plots and no clock,
// and of its source only that it answers with batches.

import {differences, Playback} from "./playback.js"
import {thinned} from "./trail.js"

/**
 * @typedef {Protocol.Scene} Scene
 * @typedef {{points: import("./trail.js").Point[], history: Protocol.Watched}} Earlier
 * @typedef {{live: import("./frames.js").Live, speed: number, playing: boolean}} Controls
 */

export const HOLD = 2.5 // seconds on the consensus before the next run
const LONG_HOLD = 12 // where there is more to read, or an offer to go on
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
  #controls = {live: {}, speed: 1, playing: false}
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
  control({live, speed, playing}) {
    const before = this.#controls
    this.#controls = {live, speed, playing}
    if (speed !== before.speed || playing !== before.playing) for (const playback of this.playbacks) playback.settle()
    if (!differences(before.live, live)) return
    this.earlier = this.playbacks.map(() => [])
    this.#next = null
    // A finished run cannot take up the new values.
    if (this.playbacks.some((playback) => playback.now?.end))
      this.#begin(this.number + 1, this.#playbacks(this.number + 1))
    for (const playback of this.playbacks) playback.steer(this.#live(playback.run.side))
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
      if (
        this.#held >
        (this.playbacks.some(({now}) => now?.end?.agreed === false || now?.end?.can_go_on) ? LONG_HOLD : HOLD)
      )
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

  /** Whether every run has ended, and can go on. */
  get canGoOn() {
    return this.#over && !this.#only && this.playbacks.every(({now}) => now?.end?.can_go_on)
  }

  keepGoing() {
    if (!this.canGoOn) return
    for (const playback of this.playbacks) playback.keepGoing()
    this.#begin(this.number, this.playbacks)
  }

  nextRun() {
    if (this.playbacks[0]?.endless) this.#goOn()
  }

  get #over() {
    return this.playbacks.length > 0 && this.playbacks.every((playback) => playback.now?.end)
  }

  #goOn() {
    this.earlier = this.playbacks.map((playback, side) => {
      if (playback.mixed || playback.converted || playback.endless) return []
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
          this.#live(side),
          this.#onFrames,
        ),
    )
  }

  /** @param {number} side */
  #live(side) {
    const {live} = this.#controls
    return this.#scene.sides[side].mirrored ? {...live, p: Number((1 - live.p).toFixed(15))} : live
  }

  /** @param {number} speed @param {Playback} playback */
  #rate(speed, {N}) {
    const {agents, sweeps} = this.#speeds[speed - 1]
    return Math.max(agents, sweeps * N)
  }
}
