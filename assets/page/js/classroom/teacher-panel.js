// The teacher's panel. It is projected, so it never shows the key, nor a tally before Reveal.
// Each button names the step that was on screen when it was pressed: see dashboard/teaching/classroom/teacher.py.

import {lessonNamed, showMenu} from "../lessons/library.js"
import {act, stand, withdraw} from "../page/actions.js"
import {all, onClick, one, setFlags, setText, setTexts} from "../page/dom.js"
import {keep, kept} from "../page/keep.js"
import {on, showList, showNote} from "../page/messages.js"
import {choose} from "../page/state.js"
import {acceptKey, keyIsFromLink, keys, rejectKey} from "./key.js"
import {dismiss, notify} from "./notices.js"

/** The class as the panel shows it. */
const seen = {at: /** @type {Protocol.ClassStep | null} */ (null), racing: false, races: 0, leading: true}
let invited = false
let sending = 0

/**
 * The panel says so while one of these is slow to arrive.
 * @template {"lead" | "reveal" | "show-answer" | "release" | "race" | "tallies" | "class-times" | "dismiss-warning"} Name
 * @param {Name} name @param {Omit<Protocol.Actions[Name], "key">} details
 */
function send(name, details) {
  setFlags({sending: ++sending > 0})
  act(name, /** @type {Protocol.Actions[Name]} */ ({...details, key: keys()[0] ?? ""}), () => {
    setFlags({sending: --sending > 0})
    if (!sending) queueMicrotask(showMenu) // after the answer, which may be a refusal
  })
}

export function claimTheLead() {
  const [key] = keys()
  key ? stand("teach", "teach", {key}) : withdraw("teach")
}

/** @param {string} lesson @param {number} step @param {boolean} anew */
export function lead(lesson, step, anew) {
  notify("suggestion", "")
  send("lead", {lesson, step, anew, at: seen.at})
}

/** @param {string} text @param {boolean} shown @param {Protocol.ClassStep} at */
export const showAnswer = (text, shown, at) => send("show-answer", {text, shown, at})

export const revealToAll = () => seen.at && send("reveal", {at: seen.at})

/** A link or the browser's history does not move the class unless she says so. @param {string} lesson @param {number} step */
export function suggest(lesson, step) {
  const title = lessonNamed(lesson)?.title
  if (!title || (lesson === seen.at?.lesson && step === seen.at.step)) return notify("suggestion", "")
  notify("suggestion", `You opened step ${step} of “${title}”, but the class is not there.`, {
    "Take the class there": () => lead(lesson, step, false),
    "Stay with the class": () => notify("suggestion", ""),
  })
}

/** @param {Protocol.Classroom} message @param {Protocol.TeacherPanel | null} panel */
export function showPanel({position, race, leading}, panel) {
  Object.assign(seen, {at: position, racing: Boolean(race), races: panel?.races ?? 0, leading})
  showNotices(panel)
  if (!panel) return
  const {joined, answered, scores, curve} = panel
  const stopped = curve?.unfinished ? ` The cap has stopped ${curve.unfinished}.` : ""
  setFlags({released: !leading, timed: panel.timed})
  setTexts({
    joined: `${joined} joined`,
    answered: `${answered} ${document.body.dataset.playful === "true" ? "reached it" : "answered"}`,
    landed: curve ? `${curve.times.length} of ${curve.runners} have agreed.${stopped}` : "",
  })
  setText(one("#race"), race ? "End the runs" : "Everyone run one")
  setText(one("#release"), leading ? "Let them explore" : "Call them back")
  const needed = [...new Set(scores)].filter(Boolean).map((score) => {
    const students = scores.filter((each) => each === score).length
    return `${score} converted: ${students} student${students === 1 ? "" : "s"}`
  })
  showList("scores", needed)
}

/** @param {Protocol.TeacherPanel | null} panel */
function showNotices(panel) {
  const warning = panel?.warning ?? ""
  notify("unsaved", panel?.unsaved ?? "", {"Save the votes": () => send("tallies", {})})
  notify("warning", warning, {"I have read this": () => send("dismiss-warning", {warning})})
  notify("released", panel && seen.at && !seen.leading ? "The students are exploring, and do not follow you." : "", {
    "Bring them to this step": () => send("release", {released: false}),
  })
  notify("edited", panel?.edited ? "This lesson's file has changed. The class still has the earlier version." : "", {
    "Begin the new version": () => lead(seen.at?.lesson ?? "", 1, true),
    "Keep this one": () => dismiss("edited"),
  })
}

on("invitation", ({link, qr}) => {
  setTexts({address: link.replace(/^http:\/\/|\/dashboard$/g, "")})
  for (const image of all("img.qr")) image.setAttribute("src", qr)
  if (keyIsFromLink && !invited) choose({present: true})
  invited = true
  if (!acceptKey())
    showNote("This browser keeps nothing. If you leave this page, open the teacher's link again to go on leading.")
})

on("wrong_key", (wrong) => {
  if (wrong !== keys()[0]) return
  rejectKey(wrong)
  claimTheLead()
  if (keys().length) showNote("")
})

setFlags({inviting: kept("inviting", true)})
onClick("#put-away", () => {
  keep("inviting", false)
  setFlags({inviting: false})
})
onClick("#reveal", revealToAll)
onClick("#race", () => send("race", {running: !seen.racing, at: seen.at, races: seen.races}))
onClick("#release", () => send("release", {released: seen.leading}))
onClick("#tallies", () => send("tallies", {}))
onClick("#class-times", () => send("class-times", {}))
onClick("#invite", () => /** @type {HTMLDialogElement} */ (one("#invitation")).showModal())
