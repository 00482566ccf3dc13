// The run as its two largest camps, on the picture of dashboard/figures/leaders.py, and the choice of that picture.

import {layouts} from "../page/constants.js"
import {all, setFlags} from "../page/dom.js"
import {onEach} from "../page/messages.js"
import {choose, values, watch} from "../page/state.js"
import {setAxis} from "../plots/axes.js"
import {showLegend} from "../plots/marks.js"
import {Plot} from "../plots/plot.js"

/** @typedef {import("../play/player.js").Earlier} Earlier */

/** The shares of the leader and of the runner-up, as columns. @param {{counts: number[]}[]} points @param {number} N */
function twoLargest(points, N) {
  const [x, y] = [new Float32Array(points.length), new Float32Array(points.length)]
  points.forEach(({counts}, row) => {
    let [first, second] = [0, 0]
    for (const count of counts) {
      second = Math.max(second, Math.min(first, count))
      first = Math.max(first, count)
    }
    x[row] = first / N
    y[row] = second / N
  })
  return {x, y}
}

/** As `overlay_of` in dashboard/state.py. */
function overlayShown() {
  const unasked = values.overlay === "rate" && !values.overlay_chosen && !values.lesson
  return unasked && values.c > 3 ? "leaders" : values.overlay
}

export class Leaders extends Plot {
  /** @type {Protocol.Drawing | null} */
  #picture = null
  /** @type {Earlier[] | null} */
  #earlier = null

  constructor() {
    super("leaders", layouts.leaders, true)
    onEach("drawings", (picture, name) => {
      if (name !== "leaders") return
      this.#picture = picture
      this.#drawPicture()
    })
    watch(["veiled"], () => this.#drawPicture())
  }

  /** @param {import("../play/playback.js").Playback} playback @param {Earlier[]} earlier */
  show({trail, counts, N}, earlier) {
    if (overlayShown() !== "leaders") return
    const now = {counts}
    this.fill("trail", twoLargest([...trail.points, now], N))
    this.fill("now", twoLargest([now], N))
    if (earlier === this.#earlier) return
    this.#earlier = earlier
    const paths = earlier.map(({points}) => twoLargest(points, N))
    this.fill("earlier", {xs: paths.map(({x}) => x), ys: paths.map(({y}) => y)})
  }

  /** While a lesson waits for a prediction, the picture would give the answer away, so only its axes show. */
  #drawPicture() {
    if (!this.#picture) return
    const {layers, legend, x, y} = this.#picture
    for (const name of ["areas", "lines", "points"]) {
      const empty = Object.fromEntries(Object.keys(layers[name]).map((column) => [column, []]))
      this.fill(name, values.veiled ? empty : layers[name])
    }
    if (x) setAxis(this, "x", x)
    if (y) setAxis(this, "y", y)
    showLegend("leaders", legend)
  }
}

/** Keeps the pane's buttons on the map that it shows. @param {() => void} notice called when that may be another */
export function watchOverlay(notice) {
  const choices = /** @type {HTMLInputElement[]} */ (all("[data-param=overlay]"))
  for (const input of choices)
    input.addEventListener("click", () => choose({overlay: input.value, overlay_chosen: true}))
  watch(["overlay", "overlay_chosen", "lesson", "c"], () => {
    const overlay = overlayShown()
    setFlags({overlay})
    for (const input of choices) input.checked = input.value === overlay
    notice()
  })
}
