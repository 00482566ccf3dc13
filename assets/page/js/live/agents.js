// The agents as marks, with the links of the latest step.

import {opinions, shapes} from "../page/constants.js"
import {element, one, setText} from "../page/dom.js"
import {heardAgents} from "../play/step.js"
import {penOf, SHAPES, trace} from "../plots/marks.js"

/**
 * @typedef {import("../play/playback.js").Playback} Playback
 * @typedef {import("../plots/marks.js").Pen} Pen
 * @typedef {{width: number, height: number}} Box
 */

const canvas = /** @type {HTMLCanvasElement} */ (one("#agents"))
const pen = penOf(canvas)
let size = {width: 0, height: 0}
/** @type {Playback | null} */
let latest = null
/** The opinions on the canvas, while it holds nothing else. @type {Uint8Array | null} */
let drawn = null
/** @type {HTMLElement[]} */
let tallies = []

/** @param {Pen} pen @param {number} opinion @param {number[][]} places @param {number} radius */
function paintMarks(pen, opinion, places, radius) {
  pen.beginPath()
  for (const [x, y] of places) trace(pen, x, y, radius, SHAPES[shapes[opinion % shapes.length]])
  pen.fillStyle = opinions[opinion].colour
  pen.fill()
}

/** Where each agent stands in a box. @param {number} agents @param {Box} box */
function gridOf(agents, {width, height}) {
  const columns = Math.ceil(Math.sqrt((agents * width) / height))
  const rows = Math.ceil(agents / columns)
  const cell = Math.min(width / (columns + 0.6), height / (rows + 0.6), 64)
  const place = (/** @type {number} */ agent) => [
    width / 2 + ((agent % columns) - (columns - 1) / 2) * cell,
    height / 2 + (Math.floor(agent / columns) - (rows - 1) / 2) * cell,
  ]
  /** Or -1. */
  const agentAt = (/** @type {number} */ x, /** @type {number} */ y) => {
    const [column, row] = [(x - width / 2) / cell + columns / 2, (y - height / 2) / cell + rows / 2].map(Math.floor)
    return column >= 0 && column < columns && row >= 0 && row * columns + column < agents ? row * columns + column : -1
  }
  return {cell, columns, place, agentAt}
}

/** Those on the canvas, and the opinions `held` there. */
export function agentGrid() {
  const held = latest?.now?.opinions ?? new Uint8Array(1)
  return {...gridOf(held.length, size), held}
}

/** @param {Playback} playback */
export function showAgents(playback) {
  latest = playback
  listCounts(playback.counts)
  const box = size
  if (!playback.now || !box.width || !box.height) return
  const {opinions: held, last} = playback.now
  const {cell, place} = gridOf(held.length, box)

  // Only those who changed are drawn again.
  const step = playback.stepping && last
  const before = !step && drawn?.length === held.length && drawn
  const stale = [...held.keys()].filter((agent) => !before || before[agent] !== held[agent])
  if (before) for (const [x, y] of stale.map(place)) pen.clearRect(x - cell / 2, y - cell / 2, cell, cell)
  else pen.clearRect(0, 0, box.width, box.height)
  drawn = step ? null : held
  paintAgents(pen, playback, box, stale)
}

/** @param {Pen} pen @param {Playback} playback @param {Box} box @param {number[]} agents */
function paintAgents(pen, {now, counts, stepping}, box, agents) {
  if (!now) return
  const {opinions: held, last} = now
  const {cell, place} = gridOf(held.length, box)
  const camps = (/** @type {number[]} */ members) => {
    const places = counts.map(() => /** @type {number[][]} */ ([]))
    for (const agent of members) places[held[agent]].push(place(agent))
    return places
  }
  pen.globalAlpha = stepping && last ? 0.2 : 1
  for (const [opinion, places] of camps(agents).entries()) paintMarks(pen, opinion, places, 0.36 * cell)
  if (stepping && last)
    drawStep(pen, camps(heardAgents(held, last, now.step)), place(last[0]), held[last[0]], 0.36 * cell)
}

/** @param {Pen} pen @param {number[][][]} heard @param {number[]} listener @param {number} outcome @param {number} radius */
function drawStep(pen, heard, [x, y], outcome, radius) {
  const globalAlpha = Math.min(0.7, 4 / Math.sqrt(heard.flat().length))
  for (const [opinion, places] of heard.entries()) {
    pen.beginPath()
    for (const [endX, endY] of places) {
      pen.moveTo(x, y)
      pen.lineTo(endX, endY)
    }
    Object.assign(pen, {globalAlpha, strokeStyle: opinions[opinion].colour, lineWidth: 1}).stroke()
  }
  pen.globalAlpha = 1
  for (const [opinion, places] of heard.entries()) paintMarks(pen, opinion, places, radius)
  const large = Math.max(radius, 5)
  pen.beginPath()
  pen.arc(x, y, 1.7 * large, 0, 2 * Math.PI)
  Object.assign(pen, {fillStyle: "white", strokeStyle: "#1d2433", lineWidth: 2.5}).fill()
  pen.stroke()
  paintMarks(pen, outcome, [[x, y]], large)
}

/** @param {number[]} counts */
function listCounts(counts) {
  if (tallies.length !== counts.length) {
    tallies = counts.map(() => element("b", {translate: false}))
    const items = tallies.map((tally, opinion) => {
      const {name} = opinions[opinion]
      const mark = element("canvas", {width: 28, height: 28, className: "mark"})
      paintMarks(penOf(mark), opinion, [[14, 14]], 11)
      const words = element("span", {}, `${opinion + 1}`, element("span", {className: "name"}, ` ${name}`), ":")
      return element("li", {title: name}, element("button", {type: "button", ariaPressed: "false"}, mark, words, tally))
    })
    one("#counts").classList.toggle("crowded", counts.length > 3)
    one("#counts").replaceChildren(...items)
  }
  for (const [opinion, count] of counts.entries()) setText(tallies[opinion], `${count}`)
}

new ResizeObserver(([{contentRect}]) => {
  const scale = devicePixelRatio
  size = contentRect
  drawn = null
  Object.assign(canvas, {width: Math.round(size.width * scale), height: Math.round(size.height * scale)})
  pen.scale(scale, scale)
  if (latest) showAgents(latest)
}).observe(one(".agents .plot"))
