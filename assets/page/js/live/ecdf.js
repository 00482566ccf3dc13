// The plot of consensus times: the growing ECDFs with their bands, and fixed curves to compare.

import {colours, layouts, curves as styles} from "../page/constants.js"
import {setFlags} from "../page/dom.js"
import {on} from "../page/messages.js"
import {values, watch} from "../page/state.js"
import {setAxis} from "../plots/axes.js"
import {showLegend} from "../plots/marks.js"
import {Plot} from "../plots/plot.js"
import {logLabel} from "../plots/ticks.js"
import {isFar, outline, percent, readOff, spanOf} from "./curves.js"

/** @typedef {import("./curves.js").Points} Points @typedef {import("./curves.js").Curve} Curve */

const plot = new Plot("ecdf", layouts.ecdf, true)

const UNSOLVED = {exact: null, reference: null}
/** @type {{sampled: Protocol.Sampled, solved: Protocol.Solved, pinned: (Points | null)[]}} */
const times = {sampled: {subject: "", curves: [], deadline: null}, solved: UNSOLVED, pinned: []}
let axis = {subject: "", low: 0, high: 3}
/** @type {{x: number, text: string, colour: string}[]} */
let farPointers = []
/** @type {Protocol.ClassCurve | null} */
let own = null
let watched = NaN
let marked = ""

/** See dashboard/figures/times.py. @param {string} role @param {(Points | null)[]} all @returns {Curve[]} */
function styled(role, all) {
  return all.flatMap((points, i) => (points ? {...points, ...styles[role][i]} : []))
}

export const sampledCurves = () => times.sampled.curves

/** While everyone runs one, the class's times take the place of the sampled ones. @param {typeof own} latest */
export function showClassTimes(latest) {
  if (JSON.stringify(latest) === JSON.stringify(own)) return
  own = latest
  draw()
}

function draw() {
  const {sampled, solved} = values.timing ? times : {sampled: {...times.sampled, curves: []}, solved: UNSOLVED}
  const landed = {x: own?.times ?? [], y: own?.times.map((_, i) => (i + 1) / (own?.runners ?? 1)) ?? []}
  const drawn = styled("sampled", sampled.curves)
  const stopped = own?.unfinished && own.cap !== null ? {cap: own.cap} : {}
  const growing = own ? styled("sampled", [{label: "the class", ...landed, ...stopped}]) : drawn
  const pinned = styled("pinned", own || !values.timing ? [] : times.pinned)
  const exact = styled("exact", [solved.exact])
  const reference = styled("reference", own ? [] : [solved.reference])
  const deadlines = sampled.deadline === null ? [] : [sampled.deadline]

  const caps = [...new Set([...growing, ...pinned].flatMap(({cap}) => cap ?? []))]
  const ours = [
    ...deadlines,
    ...caps.flatMap((cap) => [cap - 1, cap]),
    ...[...drawn, ...growing, ...exact, ...pinned].flatMap(({x}) => x),
  ]
  const ownSpan = spanOf(ours)
  const near = reference.filter((curve) => !ownSpan || !isFar(curve, ownSpan))
  const subject = `${sampled.subject} ${pinned.length} ${near.length} ${deadlines} ${Boolean(ownSpan)}`
  const never = drawn.length > 0 && drawn.every(({x, cap}) => !x.length && cap === undefined)
  const awaited = values.timing && !ownSpan && !never // the axis stays as it is until the first runs are in
  const {low, high} = awaited ? axis : widen(subject, spanOf([...ours, ...near.flatMap(({x}) => x)]))
  setAxis(plot, "x", {label: "time (sweeps, log scale)", low, high, log: true})

  const curves = [...exact, ...reference, ...pinned, ...growing]
  const lines = curves.map((curve) => outline(curve, low, high))
  plot.fill("curves", {
    xs: lines.map(({x}) => x),
    ys: lines.map(({y}) => y),
    colour: curves.map(({colour}) => colour),
    width: curves.map(({width}) => width),
    dash: curves.map(({dash}) => dash),
  })
  const banded = growing.filter(({x, band}) => x.length && band)
  const bands = banded.map((curve) => {
    const {x, y} = outline(curve, low, high)
    const edge = (/** @type {number} */ side) =>
      y.map((share) => Math.min(1, Math.max(0, share + side * (curve.band ?? 0))))
    return {x: [...x, ...x.toReversed()], y: [...edge(1), ...edge(-1).reverse()]}
  })
  plot.fill("bands", {xs: bands.map(({x}) => x), ys: bands.map(({y}) => y), colour: banded.map(({colour}) => colour)})
  plot.fill("landed", landed)
  plot.fill("caps", {x: caps})
  plot.fill("deadline", {x: deadlines})

  farPointers = []
  for (const curve of reference) {
    const median = curve.x[curve.y.findIndex((share) => share >= 0.5)]
    if (!(median < low || median > high)) continue
    farPointers.push({x: median > high ? high : low, text: median > high ? "▶" : "◀", colour: curve.colour})
    curve.label += `: off the axis, near ${logLabel(Math.round(median))}`
  }
  const entries = [...growing, ...exact, ...reference, ...pinned].map((curve) => {
    const least = (/** @type {number} */ at) => (at > (curve.cap ?? at) ? "at least " : "")
    const inTime = deadlines.map((at) => ` (${least(at)}${percent(curve.chance ?? readOff(curve, at))} in time)`)
    return {label: curve.label + inTime, colour: curve.colour, dash: curve.dash, width: Math.min(curve.width, 5)}
  })
  if (caps.length) entries.push({label: "cap", colour: colours.muted, dash: "solid", width: 1.5})
  if (deadlines.length) entries.push({label: "deadline", colour: colours.ink, dash: "dotted", width: 2})
  showLegend("ecdf", own ? entries : [...entries, {label: "watched run", colour: colours.watched, width: 3}])
  setFlags({pins: times.pinned.length > 0, never})
  marked = ""
  markWatched(watched)
}

/** While its subject stays, the axis only grows, so that it does not twitch. @param {string} subject @param {[number, number] | null} span */
function widen(subject, span) {
  const [from, to] = span ?? [0, 3]
  const [low, high] = subject === axis.subject ? [Math.min(from, axis.low), Math.max(to, axis.high)] : [from, to]
  axis = {subject, low, high}
  return axis
}

/** A line at the watched run's time, or a pointer while it is off the axis. @param {number} time NaN for none */
export function markWatched(time) {
  watched = time
  const log10 = own || !values.timing ? NaN : time
  const {low, high} = axis
  const line = log10 >= low && log10 <= high ? [log10] : []
  const off = log10 < low ? [{x: low, text: "◀"}] : log10 > high ? [{x: high, text: "▶"}] : []
  const pointers = [
    ...farPointers.map((far) => ({...far, y: 0.12})),
    ...off.map((at) => ({...at, y: 0.5, colour: colours.watched})),
  ]
  if (marked === JSON.stringify([line, pointers])) return
  marked = JSON.stringify([line, pointers])
  const inset = 0.03 * (high - low)
  plot.fill("watched", {x: line})
  plot.fill("pointers", {
    x: pointers.map(({x}) => (x === low ? x + inset : x - inset)),
    y: pointers.map(({y}) => y),
    text: pointers.map(({text}) => text),
    colour: pointers.map(({colour}) => colour),
  })
}

let due = false
/** Drawn once, though both may be in one message. @param {Partial<typeof times>} latest */
function take(latest) {
  Object.assign(times, latest)
  if (!due)
    queueMicrotask(() => {
      due = false
      draw()
    })
  due = true
}
on("sampled", (sampled) => take({sampled}))
on("pinned", (pinned) => take({pinned}))
on("solved", (solved) => take({solved}))
plot.resized = () => {
  const label = plot.size.height > 11 * plot.size.type ? "runs finished" : "finished"
  setAxis(plot, "y", {label, low: -0.02, high: 1.02, percent: true})
}
watch(["timing"], draw)
