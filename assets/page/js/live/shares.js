// Each opinion's share over time. The three that are in the triangle end in their numbers.

import {dashes, layouts, opinions} from "../page/constants.js"
import {givenName, labelOf} from "../page/names.js"
import {setAxis} from "../plots/axes.js"
import {Plot} from "../plots/plot.js"

/** It doubles whenever the time passes `used` of its 6 parts. @param {number} sweeps @param {number} used */
export function timeAxis(sweeps, used) {
  const high = 6 * 2 ** Math.max(0, Math.ceil(Math.log2(Math.max(sweeps, 1) / used)))
  return {label: "time (sweeps)", low: 0, high}
}

export class Shares extends Plot {
  /** @param {string} name */
  constructor(name) {
    super(name, layouts.shares, true)
    setAxis(this, "y", {label: "", low: -0.02, high: 1.02, percent: true})
  }

  /** @param {import("../play/playback.js").Playback} playback */
  show({trail: {points, holders}, N}) {
    const {step, counts} = points[points.length - 1]
    const used = givenName(0) ? 4.4 : 5.6 // of 6 parts of the axis: a name needs more room than a number
    setAxis(this, "x", timeAxis(step / N, used))
    const times = Float32Array.from(points, (point) => point.step / N)
    this.fill("lines", {
      xs: counts.map(() => times),
      ys: counts.map((_, opinion) => Float32Array.from(points, (point) => point.counts[opinion] / N)),
      colour: counts.map((_, opinion) => opinions[opinion].colour),
      dash: counts.map((_, opinion) => dashes[opinion % dashes.length]),
    })
    // The numbers stand at their shares, but are pushed apart where they would overlap.
    const named = holders.filter((holder) => counts[holder]).sort((a, b) => counts[a] - counts[b])
    let height = -0.05
    const y = named.map((holder) => {
      height = Math.min(0.95, Math.max(height + 0.1, counts[holder] / N - 0.04))
      return height
    })
    const [text, ink] = [named.map(labelOf), named.map((holder) => opinions[holder].ink)]
    this.fill("numbers", {x: named.map(() => step / N), y, text, ink})
  }
}
