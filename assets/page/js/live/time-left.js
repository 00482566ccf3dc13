// How long the population on screen has yet to go: see dashboard/views/live/time_left.py.

import {stand, withdraw} from "../page/actions.js"
import {toBase64} from "../page/bytes.js"
import {setTexts} from "../page/dom.js"
import {on} from "../page/messages.js"
import {values} from "../page/state.js"

/** @typedef {import("../play/playback.js").Playback} Playback */

const WHILE_PLAYING = 300 // milliseconds between two questions
let asked = {name: "", setting: "", converted: 0, at: 0}
/** @type {Protocol.TimeLeft | null} */
let latest = null

/** @param {Playback} playback */
const settingOf = ({live, run}) => JSON.stringify({...run.setting, ...live})
/** On a network it also matters who holds which opinion. @param {Playback} playback */
function nameOf(playback) {
  const {run, now, counts, converted} = playback
  const who = run.setting.network ? ` ${run.seed} ${run.index} ${now?.changes} ${converted}` : ""
  return `${settingOf(playback)} ${counts}${who}`
}

/** One question is on its way at a time. @param {Playback} playback */
export function followTimeLeft(playback) {
  if (!playback.now || nameOf(playback) === asked.name) return
  const {live, counts, converted, run, zealots} = playback
  if (settingOf(playback) !== asked.setting) setTexts({time_left: "Time left: working it out…"})
  else if (latest?.name !== asked.name) return
  else if (
    values.playing &&
    !playback.now.end &&
    converted === asked.converted &&
    Date.now() < asked.at + WHILE_PLAYING
  )
    return
  asked = {name: nameOf(playback), setting: settingOf(playback), converted, at: Date.now()}
  const opinions = run.setting.network ? toBase64(playback.now.opinions) : null
  stand("time-left", "time-left", {name: asked.name, counts, opinions, zealots, setting: {...run.setting, ...live}})
}

/** The exact mean in sweeps for the very counts on screen: undefined until it has come, and null if there is none. @param {Playback} playback */
export function meanLeft(playback) {
  return latest?.name === nameOf(playback) ? latest.mean : undefined
}

on("time_left", (answer) => {
  if (answer.name !== asked.name) return
  latest = answer
  withdraw("time-left")
  setTexts({time_left: answer.text})
})
