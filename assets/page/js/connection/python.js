// The run on screen, as Python follows and drives it through a `Dashboard`: see dashboard/component/embedded.py.

import {stand} from "../page/actions.js"
import {one} from "../page/dom.js"
import {on} from "../page/messages.js"
import {values, watch} from "../page/state.js"

const EVERY = 200 // milliseconds
const BUTTONS = {reset: "[data-do=reset]", step: "#step", skip: "#skip"}

/** @param {import("../play/player.js").Player} player */
export function sharePlayer(player) {
  let watched = false
  let reported = ""
  let unanswered = 0 // so that a busy Python is left no backlog

  /** A run that moves is reported only while something in Python watches it. */
  function report() {
    const [playback] = player.playbacks
    if (!playback || (values.playing && values.tab === "live" && !watched)) return
    const {run, now} = playback
    const position = {
      seed: run.seed,
      setting: run.setting,
      number: player.number + 1,
      step: now?.step ?? 0,
      log10: now?.end?.skipped ? now.end.log10 : null,
      counts: now ? playback.counts : run.counts,
    }
    if (JSON.stringify(position) === reported) return
    reported = JSON.stringify(position)
    unanswered++
    stand("position", "position", position, () => unanswered--)
  }

  setInterval(() => unanswered || report(), EVERY)
  watch(["playing"], report) // so that Python hears of a pause and of its counts together
  on("watched", (latest) => {
    watched = latest
  })
  on("fresh", () => {
    watched = false
  })
  on("press", (button) => one(BUTTONS[button]).click())
}
