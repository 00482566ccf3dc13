// How long the population on screen has yet to go: see dashboard/live/time_left.py.

import {stand, withdraw} from "../page/actions.js"
import {setTexts} from "../page/dom.js"
import {on} from "../page/news.js"
import {values} from "../page/state.js"

/** @typedef {import("../play/reel.js").Reel} Reel */

const WHILE_PLAYING = 300 // milliseconds between two questions
let asked = {name: "", setting: "", converted: 0, at: 0}
/** @type {Message.TimeLeft | null} */
let latest = null

/** @param {Reel} reel */
const settingOf = ({p, N, run}) => `${p} ${N} ${run.eta}`
/** @param {Reel} reel */
const nameOf = (reel) => `${settingOf(reel)} ${reel.counts}`

/** One question is on its way at a time. @param {Reel} reel */
export function followTimeLeft(reel) {
  if (!reel.now || nameOf(reel) === asked.name) return
  const {p, counts, converted, run} = reel
  if (settingOf(reel) !== asked.setting) setTexts({time_left: "Time left: working it out…"})
  else if (latest?.name !== asked.name) return
  else if (values.playing && !reel.now.end && converted === asked.converted && Date.now() < asked.at + WHILE_PLAYING)
    return
  asked = {name: nameOf(reel), setting: settingOf(reel), converted, at: Date.now()}
  stand("time-left", "time-left", {name: asked.name, counts, eta: run.eta, p})
}

/** The exact mean in sweeps, if it is known for the very counts on screen. @param {Reel} reel */
export function meanLeft(reel) {
  return latest?.name === nameOf(reel) ? latest.mean : null
}

on("time_left", (answer) => {
  if (answer.name !== asked.name) return
  latest = answer
  withdraw("time-left")
  setTexts({time_left: answer.text})
})
