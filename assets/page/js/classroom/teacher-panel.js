// The teacher's panel. It is projected, so it never shows the key, nor a tally before Reveal.

import {showClassTimes} from "../live/ecdf.js"
import {act, withdraw} from "../page/actions.js"
import {all, onClick, one, setFlags, setText, setTexts} from "../page/dom.js"
import {keep, kept} from "../page/keep.js"
import {on, showList, showNote} from "../page/messages.js"
import {choose} from "../page/state.js"

/** The key leaves the address at once. This browser keeps it, so that she still leads from a page in its history. */
function takeKey() {
  const address = new URL(location.href)
  const given = [...address.searchParams].findLast(([name]) => /^(amp;)?key$/i.test(name))
  if (!given) return ""
  address.searchParams.delete(given[0])
  history.replaceState(history.state, "", address)
  return given[1].trim()
}

const fromLink = takeKey()
export const keyIsFromLink = Boolean(fromLink)
export const key = fromLink || kept("key", "", "localStorage")
let invited = false
let [racing, leading] = [false, true]

let sending = 0

/**
 * The panel says so while one of these is slow to arrive.
 * @template {"lead" | "reveal" | "release" | "race" | "tallies"} Name
 * @param {Name} name @param {Omit<Protocol.Actions[Name], "key">} details
 */
export function lead(name, details) {
  setFlags({sending: ++sending > 0})
  act(name, /** @type {Protocol.Actions[Name]} */ ({...details, key}), () => setFlags({sending: --sending > 0}))
}

/** @param {Protocol.Classroom} message @param {Protocol.TeacherPanel} panel */
export function showPanel(message, {joined, answered, scores, runners, times}) {
  ;[racing, leading] = [Boolean(message.race), message.leading]
  setFlags({released: !leading})
  setTexts({
    joined: `${joined} joined`,
    answered: `${answered} ${document.body.dataset.playful === "true" ? "reached it" : "answered"}`,
    landed: `${times.length} of ${runners} have agreed.`,
  })
  setText(one("#race"), racing ? "End the runs" : "Everyone run one")
  setText(one("#release"), leading ? "Let them explore" : "Call them back")
  const needed = [...new Set(scores)].filter(Boolean).map((score) => {
    const students = scores.filter((each) => each === score).length
    return `${score} converted: ${students} student${students === 1 ? "" : "s"}`
  })
  showList("scores", needed)
  showClassTimes(racing ? {times, runners} : null)
}

on("invitation", ({link, qr}) => {
  setTexts({address: link.replace(/^http:\/\/|\/dashboard$/g, "")})
  for (const image of all("img.qr")) image.setAttribute("src", qr)
  if (keyIsFromLink && !invited) choose({present: true})
  invited = true
  if (!keep("key", key, "localStorage"))
    showNote("This browser keeps nothing. If you leave this page, open the teacher's link again to go on leading.")
})

on("wrong_key", () => {
  withdraw("teach")
  if (kept("key", "", "localStorage") === key) keep("key", "", "localStorage")
})

setFlags({inviting: kept("inviting", true)})
onClick("#put-away", () => {
  keep("inviting", false)
  setFlags({inviting: false})
})
onClick("#reveal", () => lead("reveal", {}))
onClick("#race", () => lead("race", {running: !racing}))
onClick("#release", () => lead("release", {released: leading}))
onClick("#tallies", () => lead("tallies", {}))
onClick("#invite", () => /** @type {HTMLDialogElement} */ (one("#invitation")).showModal())
