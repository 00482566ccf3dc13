// The pane of agents: one crowd with its poll, or in a comparison two, each with its count of changed minds.

import {opinions, recent} from "../page/constants.js"
import {element, one, setFlags, setText, setTexts} from "../page/dom.js"
import {givenName, watchNames} from "../page/names.js"
import {values, watch} from "../page/state.js"
import {heardAgents} from "../play/step.js"
import {penOf} from "../plots/marks.js"
import {Crowd, paintMarks} from "./crowd.js"

/** @typedef {import("../play/playback.js").Playback} Playback */

const WHOLE = new Intl.NumberFormat("en")

/** Rows and columns that fill a box. @param {number} agents @param {import("./crowd.js").Box} box */
function gridOf(agents, {width, height}) {
  const columns = Math.ceil(Math.sqrt((agents * width) / height)) || 1
  const rows = Math.ceil(agents / columns)
  const cell = Math.min(width / (columns + 0.6), height / (rows + 0.6), 64)
  const places = Array.from({length: agents}, (_, agent) => [
    width / 2 + ((agent % columns) - (columns - 1) / 2) * cell,
    height / 2 + (Math.floor(agent / columns) - (rows - 1) / 2) * cell,
  ])
  /** Or -1. */
  const agentAt = (/** @type {number} */ x, /** @type {number} */ y) => {
    const [column, row] = [(x - width / 2) / cell + columns / 2, (y - height / 2) / cell + rows / 2].map(Math.floor)
    return column >= 0 && column < columns && row >= 0 && row * columns + column < agents ? row * columns + column : -1
  }
  return {cell, columns, places, agentAt}
}

const sides = ["", "2"].map((suffix) => ({
  suffix,
  crowd: new Crowd(/** @type {HTMLCanvasElement} */ (one(`#agents${suffix}`)), gridOf),
  list: one(`#counts${suffix}`),
  bar: one(`#poll${suffix}`),
  /** @type {HTMLElement[]} */
  tallies: [],
}))

/** The first crowd's, and the opinions `held` there. */
export function agentGrid() {
  const [{crowd}] = sides
  return {...crowd.layout, held: crowd.scene?.held ?? new Uint8Array(1)}
}

/** @param {Playback[]} playbacks */
export function showAgents(playbacks) {
  const comparing = playbacks.length > 1
  for (const [side, {now, counts, stepping, changedAt, turns, N}] of playbacks.entries()) {
    const {suffix, crowd, bar} = sides[side]
    listCounts(sides[side], counts)
    if (!now) continue
    const last = stepping && !side && now.last // the sentence under the crowds is about the first
    const since = Math.max(0, now.step - recent * N)
    crowd.show({
      held: now.opinions,
      ringed: comparing ? Array.from(changedAt, (step) => step > since) : null,
      step: last ? {listener: last[0], heard: heardAgents(now.opinions, last, now.step)} : null,
    })
    if (!comparing) continue
    bar.style.backgroundImage = pollBar(counts, N)
    setTexts({
      [`changes${suffix}`]: WHOLE.format(now.changes),
      [`turns${suffix}`]: `in ${WHOLE.format(turns)} turn${turns === 1 ? "" : "s"}${now.end?.skipped ? ", then a skip" : ""}`,
    })
  }
}

/** @param {number[]} counts @param {number} N */
function pollBar(counts, N) {
  let reached = 0
  const bands = counts.map((count, opinion) => {
    reached += count
    return `${opinions[opinion].colour} 0 ${(100 * reached) / N}%`
  })
  return `linear-gradient(90deg, ${bands})`
}

/** @param {(typeof sides)[0]} side @param {number[]} counts */
function listCounts(side, counts) {
  if (side.tallies.length !== counts.length) {
    side.tallies = counts.map(() => element("b", {translate: false}))
    const items = side.tallies.map((tally, opinion) => {
      const {name} = opinions[opinion]
      const mark = element("canvas", {width: 28, height: 28, className: "mark"})
      paintMarks(penOf(mark), opinion, [[14, 14]], 11)
      const given = givenName(opinion)
      const label = given ? [given] : [`${opinion + 1}`, element("span", {className: "name"}, ` ${name}`)]
      const words = element("span", {}, ...label, ":")
      return element("li", {title: name}, element("button", {type: "button", ariaPressed: "false"}, mark, words, tally))
    })
    side.list.classList.toggle("crowded", counts.length > 3)
    side.list.classList.toggle("named", Boolean(givenName(0)))
    side.list.replaceChildren(...items)
  }
  for (const [opinion, count] of counts.entries()) setText(side.tallies[opinion], `${count}`)
}

watchNames(() => {
  for (const side of sides) side.tallies = []
})
watch(["versus"], () => setFlags({versus: values.versus}))
