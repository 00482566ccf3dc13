// Whether the goal of free play holds for what is on screen: see dashboard/lessons/goals.py.

import {sampledCurves} from "../live/ecdf.js"
import {followTimeLeft, meanLeft} from "../live/time-left.js"
import {isUnsettled, values} from "../page/state.js"

/** @typedef {Record<string, [number, number]>} Goal @typedef {import("../play/reel.js").Reel} Reel */

const ENOUGH_RUNS = 1000 // to judge a curve by, unless fewer were asked for

/** @param {number} side */
function settledCurve(side) {
  const curve = sampledCurves()[side]
  return curve && (curve.runs ?? 0) >= Math.min(ENOUGH_RUNS, values.runs) ? curve : null
}

/** @param {number} side */
function median(side) {
  const curve = settledCurve(side)
  return curve ? 10 ** (curve.x[curve.y.findIndex((share) => share >= 0.5)] ?? 300) : NaN
}

/** NaN is for what is not known yet. @type {Record<string, (reel: Reel) => number>} */
const QUANTITIES = {
  p: () => values.p,
  c: () => values.c,
  N: () => values.N,
  eta: () => values.eta ?? values.N,
  steps: (reel) => reel.stepped.turns,
  switches: (reel) => reel.stepped.switches,
  sweeps: ({now, N}) => (now?.end?.skipped ? 10 ** now.end.log10 : (now?.step ?? 0) / N),
  opinions: ({counts}) => counts.filter(Boolean).length,
  converted: ({converted}) => converted,
  time_left: (reel) => {
    followTimeLeft(reel)
    return meanLeft(reel) ?? NaN
  },
  median: () => median(0),
  by_deadline: () => settledCurve(0)?.chance ?? NaN,
  speed_up: () => median(1) / median(0),
}

/** @param {Goal} goal @param {Reel | undefined} reel */
export function holds(goal, reel) {
  if (!reel?.now || ["p", "c", "N", "eta", "start", "lesson", "step"].some(isUnsettled)) return false
  return Object.entries(goal).every(([name, [low, high]]) => {
    const value = QUANTITIES[name](reel)
    return value >= low && Math.min(value, 1e300) <= high
  })
}

/** How it was reached. @param {Reel} reel */
export function circumstances({converted}) {
  if (converted) return `with ${converted} converted`
  return `at p = ${values.p}, with ${values.c} opinions and ${values.N} agents${values.eta ? `, η = ${values.eta}` : ""}`
}
