// The share of a network's links that join rivals, over time, beside what chance would give.

import {colours, layouts} from "../page/constants.js"
import {setAxis} from "../plots/axes.js"
import {showLegend} from "../plots/marks.js"
import {Plot} from "../plots/plot.js"
import {timeAxis} from "./shares.js"

/** As `rival_share_by_chance` in engine/networks/mixing.py. @param {number[]} counts @param {number} N */
const byChance = (counts, N) => 1 - counts.reduce((sum, count) => sum + count * (count - 1), 0) / (N * (N - 1))

export class Rivals extends Plot {
  constructor() {
    super("rivals", layouts.rivals, true)
    setAxis(this, "y", {label: "", low: -0.02, high: 1.02, percent: true})
  }

  /** @param {import("../play/playback.js").Playback[]} playbacks @param {string[]} names of the populations */
  show(playbacks, names) {
    const lines = playbacks.flatMap(({trail, N}, side) => {
      const points = trail.points.filter(({rivals}) => rivals !== undefined)
      const [xs, colour] = [Float32Array.from(points, ({step}) => step / N), colours.series[side]]
      return [
        {xs, colour, dash: "solid", ys: Float32Array.from(points, ({rivals}) => rivals ?? 0)},
        {xs, colour, dash: "dotted", ys: Float32Array.from(points, ({counts}) => byChance(counts, N))},
      ]
    })
    setAxis(this, "x", timeAxis(Math.max(...lines.map(({xs}) => xs.at(-1) ?? 0)), 5.6))
    const column = (/** @type {keyof (typeof lines)[0]} */ name) => lines.map((line) => line[name])
    this.fill("lines", {xs: column("xs"), ys: column("ys"), colour: column("colour"), dash: column("dash")})
    const alone = playbacks.length === 1
    showLegend("rivals", [
      ...playbacks.map((_, side) => ({
        label: alone ? "this run" : names[side],
        colour: colours.series[side],
        width: 2.2,
      })),
      {label: "if shuffled by chance", colour: alone ? colours.series[0] : colours.muted, dash: "dotted", width: 2.2},
    ])
  }
}
