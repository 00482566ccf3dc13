// Whether the goal of free play holds for what is on screen: see dashboard/teaching/lessons/goals.py.

import {sampledCurves} from "../live/ecdf.js"
import {followTimeLeft, meanLeft} from "../live/time-left.js"
import {settingNames} from "../page/constants.js"
import {one} from "../page/dom.js"
import {optionsInWords} from "../page/setting.js"
import {isUnsettled, values} from "../page/state.js"

/**
 * @typedef {import("../play/playback.js").Playback} Playback
 * @typedef {"reached" | "checking" | "open" | "missed"} Verdict A goal is missed if only a new run can reach it.
 */

const ENOUGH_RUNS = 1000 // to judge a curve by, unless fewer were asked for
const ENOUGH_ON_A_NETWORK = 200
const ONLY_GROW = ["sweeps", "steps", "switches", "converted"]

// A drag over the agents is one move, and is judged when it ends.
let dragging = false
one("#agents").addEventListener("pointerdown", () => {
  dragging = true
})
for (const kind of ["pointerup", "pointercancel"])
  addEventListener(kind, () => {
    dragging = false
  })

/** @param {number} side @param {(curve: Protocol.Curve) => number} read */
function fromCurve(side, read) {
  if (!values.timing || (side && !values.compare)) return NaN
  const curve = sampledCurves()[side]
  return curve && (curve.runs ?? 0) >= Math.min(values.network ? ENOUGH_ON_A_NETWORK : ENOUGH_RUNS, values.runs)
    ? read(curve)
    : undefined
}

/** @param {number} side */
const median = (side) =>
  fromCurve(side, ({x, y, cap}) => 10 ** (x[y.findIndex((share) => share >= 0.5)] ?? (cap === undefined ? 300 : NaN)))

/** Undefined for any other name. An empty η stands for N, and an empty agreement for everyone. @param {any} name */
const fromSetting = (name) =>
  settingNames.includes(name) ? (values[/** @type {"p"} */ (name)] ?? (name === "eta" ? values.N : 1)) : undefined

/** Each is undefined while it is being measured, and NaN if it never will be. @type {Record<string, (playback: Playback) => number | undefined>} */
const MEASURED = {
  steps: (playback) => playback.stepped.turns,
  switches: (playback) => playback.stepped.switches,
  sweeps: ({now, N}) => (now?.end?.skipped ? 10 ** now.end.log10 : (now?.step ?? 0) / N),
  opinions: ({counts}) => counts.filter(Boolean).length,
  converted: ({converted}) => converted,
  time_left: (playback) => {
    followTimeLeft(playback)
    const mean = meanLeft(playback)
    return mean === null ? NaN : mean
  },
  median: () => median(0),
  by_deadline: () => (values.deadline ? fromCurve(0, ({chance}) => chance ?? NaN) : NaN),
  speed_up: () => {
    const [second, first] = [median(1), median(0)]
    return second === undefined || first === undefined ? undefined : second / first
  },
}

/** @param {Record<string, [number, number]>} goal @param {Playback | undefined} playback @returns {Verdict} */
export function judge(goal, playback) {
  const settled = playback?.now && ![...settingNames, "compare", "versus", "deadline", "seed", "step"].some(isUnsettled)
  const verdicts = Object.entries(goal).map(([name, [low, high]]) => {
    const value = fromSetting(name) ?? (settled ? MEASURED[name](playback) : undefined)
    if (value === undefined) return "checking"
    if (value >= low && Math.min(value, 1e300) <= high) return settled && !dragging ? "reached" : "checking"
    return value > high && ONLY_GROW.includes(name) ? "missed" : "open"
  })
  return /** @type {const} */ (["missed", "open", "checking"]).find((each) => verdicts.includes(each)) ?? "reached"
}

/** How it was reached. @param {Playback} playback */
export function circumstances({converted}) {
  if (converted) return `with ${converted} converted`
  return `at p = ${values.p}, with ${values.c} opinions and ${values.N} agents${optionsInWords(values)}`
}
