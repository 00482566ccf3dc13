// Everyone run one: a student's page plays a run of its own, and the teacher's plots the class's times.
// A step keeps its curve, which she can show again later.

import {closeDialogs, scrollToTop} from "../lessons/card.js"
import {enter} from "../lessons/guide.js"
import {showClassTimes} from "../live/ecdf.js"
import {act} from "../page/actions.js"
import {calm} from "../page/constants.js"
import {onClick, one, setFlags, setText} from "../page/dom.js"
import {on} from "../page/messages.js"
import {stage} from "../page/stage.js"
import {choose, values} from "../page/state.js"

/** @typedef {import("../play/player.js").Player} Player */

const FOR_THE_TEACHER = {panes: ["times"], shown: []}
const FOR_A_STUDENT = {panes: ["agents", "triangle"], shown: ["play", "skip", "speed"]}
/** Names the runs that are on screen, or is empty. */
let showing = ""
/** Whether the teacher is looking at the curve of runs that have ended. */
let lookingBack = false
let redraw = () => {}

/** @param {Protocol.Classroom} message @param {Player} player @param {boolean} moved whether a step has just been entered */
export function followRuns(message, player, moved) {
  const {panel, position, race, run} = message
  if (moved || race) lookingBack = !race && Boolean(position)
  redraw = () => followRuns(message, player, false)
  const shown = race ?? ((lookingBack && panel?.curve) || null)
  setFlags({racing: Boolean(shown), landed: Boolean(run?.landed), ended: Boolean(panel?.curve && !race)})
  setText(one("#curve"), shown ? "Hide their curve" : "Show their curve")
  showClassTimes((shown && panel?.curve) || null)

  const now = shown ? `${shown.number} ${run?.index}` : ""
  if (now === showing && !(moved && shown)) return
  showing = now
  stage({race: shown && (panel ? FOR_THE_TEACHER : FOR_A_STUDENT)})
  player.playOnly(run?.index ?? null, () => act("land", {}))
  if (shown) choose({...shown.controls, playing: !panel && !calm})
  else if (values.lesson) enter(values.lesson, values.step)
  else choose({playing: !calm})
  closeDialogs()
  scrollToTop()
}

on("fresh", () => {
  // A new session has not seen this page's run, so one that has not landed is played again.
  if (document.body.dataset.role === "led" && document.body.dataset.landed === "false") showing &&= "lost"
})

onClick("#curve", () => {
  lookingBack = !lookingBack
  redraw()
})
