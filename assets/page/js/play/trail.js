// The path of a watched run in the triangle, bounded in length.
// With more than three opinions the corners go to the three largest, and each keeps its corner until it
// is overtaken. The path breaks there, by a point whose x is NaN.

export const HEIGHT = Math.sqrt(3) / 2
export const MAX_POINTS = 1600
const OPENING = 300 // the first points, where most happens, are never thinned

/** @typedef {{step: number, x: number, y: number, counts: number[], rivals?: number}} Point */

/** One point of each `stride`, and the last. A group that holds a break stays a break. @param {Point[]} points @param {number} stride */
export function thinned(points, stride) {
  const kept = []
  for (let at = 0; at < points.length - 1; at += stride)
    kept.push(points.slice(at, Math.min(at + stride, points.length - 1)).find(({x}) => Number.isNaN(x)) ?? points[at])
  return [...kept, ...points.slice(-1)]
}

/** @param {number[]} shares of the left, right and top corners */
export function place([, second, third]) {
  return {x: second + third / 2, y: third * HEIGHT}
}

export class Trail {
  /** @type {Point[]} */
  points = []
  /** Where agents were converted by hand: each from a point to a point. @type {Point[][]} */
  jumps = []

  /** @param {number[]} counts */
  constructor(counts) {
    this.N = counts.reduce((sum, count) => sum + count)
    const largest = [...counts.keys()].sort((a, b) => counts[b] - counts[a]).slice(0, 3)
    /** The opinion at each corner, or -1. */
    this.holders = [...largest.sort((a, b) => a - b), -1].slice(0, 3)
    this.add(0, counts)
  }

  /** Sixty points while the run doubles in length are enough to draw it. @param {number} step */
  wants(step) {
    const before = this.points[this.points.length - 1].step
    return step - before >= Math.floor(Math.max(this.N, before) / 60)
  }

  /** @param {number} step @param {number[]} counts */
  add(step, counts) {
    if (this.handOver(counts)) this.points.push({step, x: NaN, y: 0, counts})
    this.points.push({step, ...place(this.cornerShares(counts)), counts})
    if (this.points.length > MAX_POINTS) this.points.push(...thinned(this.points.splice(OPENING), 2))
  }

  /** @param {number} step @param {number[]} counts */
  jump(step, counts) {
    const [from, holders] = [this.points[this.points.length - 1], this.holders]
    this.add(step, counts)
    if (holders === this.holders) this.jumps = [...this.jumps.slice(-MAX_POINTS), [from, ...this.points.slice(-1)]]
  }

  /** On a network, the share of links that join rivals at its latest point. @param {number} step @param {number} [rivals] */
  note(step, rivals) {
    const latest = this.points[this.points.length - 1]
    if (latest.step === step && rivals !== undefined) latest.rivals = rivals
  }

  /** @param {number[]} counts @returns {boolean} whether a corner changed hands */
  handOver(counts) {
    const before = this.holders
    if (counts.length > 3)
      counts.forEach((count, opinion) => {
        const weakest = this.holders.reduce((a, b) => (counts[b] < counts[a] ? b : a))
        if (count > counts[weakest] && !this.holders.includes(opinion))
          this.holders = this.holders.map((holder) => (holder === weakest ? opinion : holder))
      })
    return this.holders !== before
  }

  /** @param {number[]} counts */
  cornerShares(counts) {
    const held = this.holders.map((holder) => counts[holder] ?? 0)
    return held.map((count) => count / (held[0] + held[1] + held[2]))
  }
}
