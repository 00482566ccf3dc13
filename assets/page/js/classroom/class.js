// A page in a class follows the teacher's step. See dashboard/teaching/classroom/participant.py.

import {closeDialogs} from "../lessons/card.js"
import {at, enter, followLeader, noteVisit, reveal, review} from "../lessons/guide.js"
import {stand, withdraw} from "../page/actions.js"
import {embeddedJson, one, setFlags, textOf} from "../page/dom.js"
import {keep, kept, randomName} from "../page/keep.js"
import {on, showNote} from "../page/messages.js"
import {values} from "../page/state.js"
import {followAnswers} from "./answers.js"
import {keyIsFromLink, keys} from "./key.js"
import {dismiss, notify} from "./notices.js"
import {followRuns} from "./runs.js"
import {claimTheLead, lead, revealToAll, showPanel, suggest} from "./teacher-panel.js"

const ON_YOUR_OWN = ": the whole dashboard is yours."
/** A vote that is on its way. @type {Protocol.Actions["vote"] | null} */
let sending = null
/** What the page has last followed. */
const was = {position: "", revealed: false, teacher: false}

/** A random name that all of this browser's tabs share, so that it has one vote. */
function browserName() {
  const name = kept("browser", randomName(), "localStorage")
  keep("browser", name, "localStorage")
  return name
}

/** @param {import("../play/player.js").Player} player */
export function joinClass(player) {
  const {classroom} = embeddedJson("opening")
  if (!classroom) return keyIsFromLink && showNote("This server has no class: start it with --classroom.")
  // A page that is reloaded goes on following, so that no tap shows an answer before the server is heard.
  const followed = kept("following", /** @type {Protocol.ClassStep | null} */ (null))
  if (followed) {
    was.position = "reloaded"
    setFlags({role: "led"})
  }
  const waiting = leaderFor({panel: null, vote: null, score: null, tally: null, position: followed})
  if (followed || keys().length) followLeader({...waiting, teaches: !followed, go: followed ? waiting.go : lead})
  else if (classroom.teacher_address) askWhoThisIs(classroom.teacher_address)
  stand("join", "join", {browser: browserName()}) // as which a page with a wrong key stays
  claimTheLead()
  /** It waits while another key is being tried. @type {Protocol.Classroom | null} */
  let unfollowed = null
  const catchUp = () => {
    if (!unfollowed || (!unfollowed.panel && !was.teacher && keys().length)) return
    follow(unfollowed, player)
    unfollowed = null
  }
  on("classroom", (message) => {
    unfollowed = message
    catchUp()
  })
  on("wrong_key", catchUp)
}

/** @param {Protocol.Classroom} message @param {import("../play/player.js").Player} player */
function follow(message, player) {
  const {panel, position, race} = message
  const led = Boolean(panel || (message.leading && (position || race)))
  const linked = was.teacher ? null : {lesson: values.lesson, step: values.step}
  setFlags({role: panel ? "teacher" : led ? "led" : "alone"})
  followLeader(led ? leaderFor(message) : null)
  followRuns(message, player, followStep(message, led))
  showPanel(message, panel)
  followAnswers(message, led)
  if (!panel || !linked?.lesson) return
  if (keyIsFromLink && !panel.begun) lead(linked.lesson, linked.step, false)
  else suggest(linked.lesson, linked.step)
}

/** The students' address is another site to the browser, so a page there does not have her key. @param {string} address */
function askWhoThisIs(address) {
  if (kept("student", false)) return
  notify("who", "This computer runs the class, and this page is a student's. Are you the teacher?", {
    "Open the teacher's page": () => location.assign(address),
    "Stay as a student": () => {
      keep("student", true)
      dismiss("who")
    },
  })
}

/** @param {Protocol.Classroom} message @param {boolean} led @returns {boolean} whether the page has come to another step */
function followStep({panel, position, tally, leading}, led) {
  const here = led && position ? JSON.stringify(position) : ""
  const arriving = Boolean(panel) && !was.teacher
  const there = values.lesson === (position?.lesson ?? "") && values.step === (position?.step ?? 1)
  const moved = here !== was.position || ((Boolean(here) || arriving) && !there)
  // A teacher who comes back to her own step keeps her settings, unless they show what is still to be revealed.
  if (moved && !(arriving && there && at().veiled === values.veiled)) {
    if (here || !panel) closeDialogs()
    enter((here && position?.lesson) || "", (here && position?.step) || 1)
  }
  if (moved) noteVisit()
  if (moved && !led && !was.teacher)
    showNote(
      `${position && !leading ? "Your teacher has let you explore" : "The class's lesson is over"}${ON_YOUR_OWN}`,
    )
  if (led && textOf(one("#note"))?.endsWith(ON_YOUR_OWN)) showNote("")
  keep("following", here && !panel ? position : null)
  here && tally && !moved && !was.revealed ? reveal() : review()
  Object.assign(was, {position: here, revealed: Boolean(tally), teacher: Boolean(panel)})
  return moved
}

/** @param {Pick<Protocol.Classroom, "panel" | "vote" | "score" | "tally" | "position">} message @returns {import("../lessons/guide.js").Leader} */
function leaderFor({panel, vote, score, tally, position}) {
  const asStudent = panel ? null : position
  return {
    teaches: Boolean(panel),
    vote,
    score,
    tally,
    sending: () => (sending && JSON.stringify(sending.at) === JSON.stringify(position) ? sending.choice : null),
    predict: (choice) => asStudent && cast({choice, at: asStudent}),
    reach: (converted) => asStudent && stand("score", "score", {converted, at: asStudent}),
    go: (lesson, step, anew) => panel && lead(lesson, step, anew),
    suggest: (lesson, step) => panel && suggest(lesson, step),
    reveal: () => panel && revealToAll(),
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
