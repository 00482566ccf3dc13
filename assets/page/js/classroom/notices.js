// What the teacher must know or decide. Each notice stays above the panes until it no longer holds.

import {element, one} from "../page/dom.js"

/** What is on screen, by subject. @type {Map<string, {text: string, node: HTMLElement}>} */
const shown = new Map()

/** An empty text removes the notice. @param {string} subject @param {string} text @param {Record<string, () => unknown>} [buttons] by label */
export function notify(subject, text, buttons = {}) {
  if ((shown.get(subject)?.text ?? "") === text) return
  shown.get(subject)?.node.remove()
  const made = Object.entries(buttons).map(([label, onclick]) =>
    element("button", {type: "button", className: "small", onclick}, label),
  )
  const node = element("p", {}, element("span", {}, text), element("span", {className: "buttons-of-notice"}, ...made))
  shown.set(subject, {text, node})
  if (text) one(".notices").append(node)
}

/** Removes a notice that still holds. It comes back only with another text. @param {string} subject */
export function dismiss(subject) {
  shown.get(subject)?.node.remove()
}
