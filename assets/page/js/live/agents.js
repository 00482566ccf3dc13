// The pane of agents: one crowd with its poll, or in a comparison two, each with its count of changed minds.

import {opinions, recent} from "../page/constants.js"
import {element, one, setFlags, setText, setTexts} from "../page/dom.js"
import {givenName, watchNames} from "../page/names.js"
import {values, watch} from "../page/state.js"
import {heardAgents} from "../play/step.js"
import {penOf} from "../plots/marks.js"
import {Crowd, paintMarks} from "./crowd.js"
import {networkOf} from "./network.js"
import {Pointer} from "./pointing.js"

/** @typedef {import("../play/playback.js").Playback} Playback */

const WHOLE = new Intl.NumberFormat("en")

const sides = ["", "2"].map((suffix) => {
  const [canvas, links] = [`#agents${suffix}`, `#links${suffix}`].map(
    (id) => /** @type {HTMLCanvasElement} */ (one(id)),
  )
  const crowd = new Crowd(canvas, links)
  return {
    suffix,
    crowd,
    pointer: new Pointer(crowd, canvas, one(`#tag${suffix}`)),
    list: one(`#counts${suffix}`),
    bar: one(`#poll${suffix}`),
    /** @type {HTMLElement[]} */
    tallies: [],
  }
})

/** That of the first population, which can be persuaded. */
export const [firstSide] = sides

/** @param {Playback[]} playbacks */
export function showAgents(playbacks) {
  const comparing = playbacks.length > 1
  for (const [side, playback] of playbacks.entries()) {
    const {now, counts, stepping, changedAt, turns, N} = playback
    const [{suffix, crowd, pointer, bar}, network] = [sides[side], networkOf(playback)]
    listCounts(sides[side], counts)
    if (!now) continue
    if (playback.run.setting.network && !network) {
      crowd.clear()
      continue
    }
    const last = stepping && !side && now.last // the sentence under the crowds is about the first
    const since = Math.max(0, now.step - recent * N)
    crowd.show({
      held: now.opinions,
      network,
      zealots: playback.zealots,
      ringed: comparing ? Array.from(changedAt, (step) => step > since) : null,
      step: last ? {listener: last[0], heard: heardAgents(now)} : null,
    })
    pointer.refresh()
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
