// Curves of consensus times, as plain geometry. x is log10 sweeps.

/**
 * @typedef {Protocol.Curve} Points
 * @typedef {Points & {colour: string, dash: string, width: number, stairs: boolean}} Curve
 */

/** The line across the whole axis, or up to its cap. @param {Curve} curve @param {number} low @param {number} end */
export function outline(curve, low, end) {
  const high = Math.min(end, curve.cap ?? end)
  const inside = [...curve.x.keys()].filter((i) => curve.x[i] > low && curve.x[i] < high)
  const x = [low, ...inside.map((i) => curve.x[i]), high]
  const y = [readOff(curve, low), ...inside.map((i) => curve.y[i]), readOff(curve, high)]
  if (!curve.stairs) return {x, y}
  const doubled = (/** @type {number[]} */ values) => values.flatMap((value) => [value, value])
  return {x: doubled(x).slice(1, -1), y: doubled(y).slice(0, -2)}
}

/** The chance of consensus by a time. @param {Curve} curve @param {number} at */
export function readOff({x, y, stairs}, at) {
  const before = x.findLastIndex((value) => value <= at + 1e-6)
  if (stairs || before < 0 || before === x.length - 1) return y[before] ?? 0
  return y[before] + ((y[before + 1] - y[before]) * (at - x[before])) / (x[before + 1] - x[before])
}

/** An axis that holds these times, in quarter decades. @param {number[]} times @returns {[number, number] | null} */
export function spanOf(times) {
  const positive = times.filter((time) => time > -90)
  if (!positive.length) return null
  const [least, most] = [Math.min(...positive), Math.max(...positive)]
  const margin = 0.02 + 0.03 * (most - least)
  return [Math.floor(4 * (least - margin)) / 4, Math.ceil(4 * (most + margin)) / 4]
}

/** Whether making room for a curve would squeeze the others. @param {Points} curve @param {[number, number]} span */
export function isFar({x}, [low, high]) {
  return Math.max(high, ...x) - Math.min(low, ...x) > Math.max(4.5, 2.5 * (high - low))
}

/** Never rounds to a certainty that is not one. @param {number} chance */
export function percent(chance) {
  if (chance > 0 && chance < 0.005) return "<1%"
  return chance >= 0.995 && chance < 1 ? ">99%" : `${Math.round(100 * chance)}%`
}
