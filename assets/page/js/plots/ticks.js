// Where an axis has its ticks, and what they say. On a log axis, positions are log10 values.

/** @param {number} power */
function raised(power) {
  return [...`${power}`].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻").join("")
}

/** A time as the page writes it, from its logarithm. @param {number} log10 */
export function logLabel(log10) {
  const decade = Math.floor(log10 + 1e-6)
  const lead = Number((10 ** (log10 - decade)).toPrecision(2))
  if (decade >= -3 && decade < 4) return `${Number((lead * 10 ** decade).toPrecision(2))}`
  return `${lead === 1 ? "" : `${lead}×`}10${raised(decade)}`
}

/** At most `most` round numbers. @param {number} low @param {number} high @param {number} most */
export function plainTicks(low, high, most, least = 0) {
  const unit = 10 ** Math.floor(Math.log10((high - low) / most))
  const count = (/** @type {number} */ step) => Math.floor(high / step + 1e-9) - Math.ceil(low / step - 1e-9) + 1
  const step = Math.max(least, [1, 2, 5, 10].map((k) => k * unit).find((size) => count(size) <= most) ?? 20 * unit)
  return Array.from({length: count(step)}, (_, i) => (Math.ceil(low / step - 1e-9) + i) * step)
}

const MARKS = [
  [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8],
  [1, 1.5, 2, 3, 5, 7],
  [1, 2, 5],
  [1, 3],
]

/** @param {number} low @param {number} high @param {number} most */
export function logTicks(low, high, most) {
  for (const marks of high - low < most ? MARKS : []) {
    const decades = Array.from({length: Math.floor(high) - Math.floor(low) + 1}, (_, i) => Math.floor(low) + i)
    const ticks = decades.flatMap((decade) => marks.map((mark) => decade + Math.log10(mark)))
    const inside = ticks.filter((tick) => tick >= low && tick <= high)
    if (inside.length <= most) return inside
  }
  return plainTicks(low, high, most, 1)
}
