// A page in a class follows the teacher's step and runs. See dashboard/teaching/classroom/participant.py.

import {scrollToTop} from "../lessons/card.js"
import {enter, followLeader, restore, review} from "../lessons/guide.js"
import {act, stand, withdraw} from "../page/actions.js"
import {calm} from "../page/constants.js"
import {embeddedJson, setFlags} from "../page/dom.js"
import {keep, kept, randomName} from "../page/keep.js"
import {on, showNote} from "../page/messages.js"
import {stage} from "../page/stage.js"
import {choose, values} from "../page/state.js"
import {key, keyIsFromLink, lead, showPanel} from "./teacher-panel.js"

/** @typedef {import("../play/player.js").Player} Player */

/** A vote that is on its way. @type {Protocol.Actions["vote"] | null} */
let sending = null
/** What the page has last followed. */
const was = {position: "", race: "", revealed: false, teacher: false, first: true}

/** A random name that all of this browser's tabs share, so that it has one vote. */
function browserName() {
  const name = kept("browser", randomName(), "localStorage")
  keep("browser", name, "localStorage")
  return name
}

/** @param {Player} player */
export function joinClass(player) {
  if (!embeddedJson("opening").classroom)
    return keyIsFromLink && showNote("This server has no class: start it with --classroom.")
  // A page that is reloaded goes on following, so that no tap shows an answer before the server is heard.
  const followed = kept("following", /** @type {Protocol.ClassStep | null} */ (null))
  if (followed) {
    was.position = "reloaded"
    setFlags({role: "led"})
    followLeader(leaderFor({panel: null, vote: null, tally: null, position: followed}))
  }
  stand("join", "join", {browser: browserName()}) // as which a page with a wrong key stays
  if (key) stand("teach", "teach", {key})
  on("fresh", () => {
    // A new session has not seen this page's run, so one that has not landed is played again.
    if (document.body.dataset.role === "led" && document.body.dataset.landed === "false") was.race &&= "lost"
  })
  on("classroom", (message) => {
    const {panel, position, race, run} = message
    const led = Boolean(panel || (message.leading && (position || race)))
    setFlags({role: panel ? "teacher" : led ? "led" : "alone", racing: Boolean(race), landed: Boolean(run?.landed)})
    followLeader(led ? leaderFor(message) : null)
    followStep(message, led)
    followRace(message, player)
    if (panel) showPanel(message, panel)
    was.first = false
  })
}

/** @param {Protocol.Classroom} message @param {boolean} led */
function followStep({panel, position, race, tally, leading}, led) {
  const here = led && position ? JSON.stringify(position) : ""
  if (panel && was.first && !position && values.lesson)
    lead("lead", {lesson: values.lesson, step: values.step, anew: false})
  if (led && position) {
    // A teacher who comes back to her own step keeps her settings, unless they show what is still to be revealed.
    const back = was.first && panel && values.lesson === position.lesson && values.step === position.step
    if (back ? !tally && !values.veiled && !race : here !== was.position) enter(position.lesson, position.step)
  } else if (was.position) {
    enter("", 1)
    const why = position && !leading ? "Your teacher has let you explore" : "The class's lesson is over"
    if (!panel && !was.teacher) showNote(`${why}: the whole dashboard is yours.`)
  }
  keep("following", here && !panel ? position : null)
  review(Boolean(tally) && here === was.position && !was.revealed)
  Object.assign(was, {position: here, revealed: Boolean(tally), teacher: Boolean(panel)})
}

/** @param {Protocol.Classroom} message @param {Player} player */
function followRace({panel, race, run}, player) {
  const now = race ? `${race.number} ${run?.index}` : ""
  if (now === was.race) return
  was.race = now
  const plan = panel ? {panes: ["times"], shown: []} : {panes: ["agents", "triangle"], shown: ["play", "skip", "speed"]}
  stage({race: race && plan})
  choose({...race?.controls, playing: race ? !panel && !calm : !values.veiled && !calm})
  player.playOnly(run?.index ?? null, () => act("land", {}))
  if (!race) restore()
  scrollToTop()
}

/** @param {Pick<Protocol.Classroom, "panel" | "vote" | "tally" | "position">} message @returns {import("../lessons/guide.js").Leader} */
function leaderFor({panel, vote, tally, position}) {
  return {
    vote,
    tally,
    sending: () =>
      sending?.lesson === position?.lesson && sending?.step === position?.step ? (sending?.choice ?? null) : null,
    predict: (choice) => panel || !position || cast({choice, ...position}),
    score: (converted) => panel || !position || stand("score", "score", {converted, ...position}),
    go: (lesson, step, anew) => panel && lead("lead", {lesson, step, anew}),
    reveal: () => panel && lead("reveal", {}),
  }
}

/** It stands until it has arrived, so it counts after any loss of the connection. @param {Protocol.Actions["vote"]} vote */
function cast(vote) {
  sending = vote
  stand("vote", "vote", vote, () => {
    if (sending !== vote) return
    sending = null
    withdraw("vote")
    queueMicrotask(review) // with the message that confirms it
  })
  review()
}
