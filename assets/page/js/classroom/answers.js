// The answers to an open question: a student sends one, and the teacher reads them and chooses which to show.

import {stand, withdraw} from "../page/actions.js"
import {element, onClick, one, setTexts} from "../page/dom.js"
import {showList} from "../page/messages.js"
import {showAnswer} from "./teacher-panel.js"

const [box, button] = [/** @type {HTMLTextAreaElement} */ (one("#words")), one("#send-words")]
const [dialog, list] = [/** @type {HTMLDialogElement} */ (one("#answers")), one("#answers ul")]
const MOST = Number(button.dataset.most)
/** @type {Protocol.Classroom | null} */
let latest = null
/** @type {Protocol.Actions["write"] | null} */
let sending = null
/** The answers in the teacher's list. New ones join it when she asks, so that no row moves under her hand. @type {Map<string, HTMLInputElement>} */
const listed = new Map()

/** @param {Protocol.Classroom} message @param {boolean} led */
export function followAnswers(message, led) {
  if (JSON.stringify(message.position) !== JSON.stringify(latest?.position)) {
    listed.clear()
    list.replaceChildren()
  }
  latest = message
  showList("chosen_answers", led ? message.shown : [])
  showSending()
  showTicks()
}

function showSending() {
  const [text, written] = [box.value.trim(), latest?.written ?? ""]
  const over = [...text].length - MOST
  let status = ""
  if (sending) status = "Sending…"
  else if (over > 0) status = `This is ${over} characters too long to send.`
  else if (written && text === written) status = "Your teacher has it."
  else if (written) status = text ? "Press Send again to change it." : "Press Send to take your answer back."
  button.toggleAttribute("disabled", over > 0 || text === written)
  setTexts({words_sent: status})
}

function showTicks() {
  const written = latest?.panel?.written ?? []
  for (const [text, tick] of listed) {
    tick.checked = Boolean(latest?.shown.includes(text))
    if (written.includes(text)) continue
    tick.disabled = true
    tick.nextSibling?.replaceWith("(The student has changed this answer, or taken it back.)")
    listed.delete(text)
  }
  const unlisted = written.length - listed.size
  setTexts({unlisted: `${unlisted} ${listed.size ? "more " : ""}answer${unlisted === 1 ? "" : "s"}`})
  one("#list-answers").toggleAttribute("disabled", !unlisted)
}

function listAnswers() {
  const at = latest?.position
  for (const text of latest?.panel?.written ?? []) {
    if (!at || listed.has(text)) continue
    const tick = document.createElement("input")
    tick.type = "checkbox"
    tick.addEventListener("change", () => showAnswer(text, tick.checked, at))
    listed.set(text, tick)
    list.append(element("li", {}, element("label", {className: "check"}, tick, text)))
  }
  showTicks()
}

box.addEventListener("input", showSending)
onClick("#send-words", () => {
  if (!latest?.position) return
  /** @type {Protocol.Actions["write"]} */
  const answer = {text: box.value.trim(), at: latest.position}
  const key = `write ${JSON.stringify(answer.at)}`
  sending = answer
  // It stands until it has arrived, so it counts after any loss of the connection.
  stand(key, "write", answer, () => {
    if (sending !== answer) return
    sending = null
    withdraw(key)
    queueMicrotask(showSending) // with the message that confirms it
  })
  showSending()
})
onClick("#read-answers", () => dialog.showModal())
onClick("#list-answers", listAnswers)
