// News from the page's host, by kind: see dashboard/messages/news.py.

import {all, element, onClick, setFlags, setTexts} from "./dom.js"

/** @typedef {Required<Message.News>} News */

/** Kinds are heard in the order of this map. A fresh session is known before anything that it says. @type {Map<keyof News, Function[]>} */
const listeners = new Map([["fresh", []]])

/** @template {keyof News} Kind @param {Kind} kind @param {(news: News[Kind]) => unknown} listen */
export function on(kind, listen) {
  listeners.set(kind, [...(listeners.get(kind) ?? []), listen])
}

/**
 * For news that has entries by name.
 * @template {keyof Message.Tables} Kind @param {Kind} kind
 * @param {(entry: News[Kind][keyof News[Kind]], name: string) => unknown} listen
 */
export function onEach(kind, listen) {
  on(kind, (table) => {
    for (const [name, entry] of Object.entries(table)) listen(entry, name)
  })
}

/** @param {Message.News} news */
export function announce(news) {
  for (const [kind, listening] of listeners) if (kind in news) for (const listen of listening) listen(news[kind])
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
