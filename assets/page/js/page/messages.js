// Messages from the page's host, by kind: see dashboard/protocol/messages.py.

import {all, element, onClick, setFlags, setTexts} from "./dom.js"

/** @typedef {Required<Protocol.Message>} Message */

/** Kinds are heard in the order of this map. A fresh session is known before anything that it says. @type {Map<keyof Message, Function[]>} */
const listeners = new Map([["fresh", []]])

/** @template {keyof Message} Kind @param {Kind} kind @param {(message: Message[Kind]) => unknown} listen */
export function on(kind, listen) {
  listeners.set(kind, [...(listeners.get(kind) ?? []), listen])
}

/**
 * For messages that have entries by name.
 * @template {keyof Protocol.Tables} Kind @param {Kind} kind
 * @param {(entry: Message[Kind][keyof Message[Kind]], name: string) => unknown} listen
 */
export function onEach(kind, listen) {
  on(kind, (table) => {
    for (const [name, entry] of Object.entries(table)) listen(entry, name)
  })
}

/** @param {Protocol.Message} message */
export function announce(message) {
  for (const [kind, listening] of listeners) if (kind in message) for (const listen of listening) listen(message[kind])
}

let fading = 0

/** @param {string} text */
export function showNote(text) {
  setTexts({note: text})
  setFlags({noted: Boolean(text)})
  clearTimeout(fading)
  if (text) fading = setTimeout(showNote, 20000, "")
}

/** @param {string} name @param {string[]} lines */
export function showList(name, lines) {
  for (const list of all(`[data-list=${name}]`)) list.replaceChildren(...lines.map((line) => element("li", {}, line)))
}

on("texts", setTexts)
on("flags", setFlags)
on("note", showNote)
onClick("#dismiss", () => showNote(""))
