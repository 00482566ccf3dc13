// News from the page's host, by kind and name: see dashboard/page/outbox.py.

import {all, element, onClick, setFlags, setTexts} from "./dom.js"

/** @type {Map<string, ((value: any, name: string) => unknown)[]>} */
const listeners = new Map()

/** @param {string} kind @param {(value: any, name: string) => unknown} listen */
export function on(kind, listen) {
  listeners.set(kind, [...(listeners.get(kind) ?? []), listen])
}

/** Kinds are heard in the order in which they were first listened for. @param {News} news */
export function announce(news) {
  for (const [kind, listening] of listeners)
    for (const [name, value] of Object.entries(news[kind] ?? {})) for (const listen of listening) listen(value, name)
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

on("text", (text, name) => setTexts({[name]: text}))
on("flag", (value, name) => setFlags({[name]: value}))
on("note", showNote)
onClick("#dismiss", () => showNote(""))
