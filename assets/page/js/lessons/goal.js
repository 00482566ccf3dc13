// Whether the goal of free play holds for what is on screen: see dashboard/teaching/lessons/goals.py.

import {sampledCurves} from "../live/ecdf.js"
import {followTimeLeft, meanLeft} from "../live/time-left.js"
import {isUnsettled, values} from "../page/state.js"

/** @typedef {Record<string, [number, number]>} Goal @typedef {import("../play/playback.js").Playback} Playback */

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

/** NaN is for what is not known yet. @type {Record<string, (playback: Playback) => number>} */
const QUANTITIES = {
  p: () => values.p,
  c: () => values.c,
  N: () => values.N,
  eta: () => values.eta ?? values.N,
  steps: (playback) => playback.stepped.turns,
  switches: (playback) => playback.stepped.switches,
  sweeps: ({now, N}) => (now?.end?.skipped ? 10 ** now.end.log10 : (now?.step ?? 0) / N),
  opinions: ({counts}) => counts.filter(Boolean).length,
  converted: ({converted}) => converted,
  time_left: (playback) => {
    followTimeLeft(playback)
    return meanLeft(playback) ?? NaN
  },
  median: () => median(0),
  by_deadline: () => settledCurve(0)?.chance ?? NaN,
  speed_up: () => median(1) / median(0),
}

/** @param {Goal} goal @param {Playback | undefined} playback */
export function holds(goal, playback) {
  if (!playback?.now || ["p", "c", "N", "eta", "start", "lesson", "step"].some(isUnsettled)) return false
  return Object.entries(goal).every(([name, [low, high]]) => {
    const value = QUANTITIES[name](playback)
    return value >= low && Math.min(value, 1e300) <= high
  })
}

/** How it was reached. @param {Playback} playback */
export function circumstances({converted}) {
  if (converted) return `with ${converted} converted`
  return `at p = ${values.p}, with ${values.c} opinions and ${values.N} agents${values.eta ? `, η = ${values.eta}` : ""}`
}
