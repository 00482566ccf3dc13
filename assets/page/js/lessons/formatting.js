// Builds a lesson's formatted text from its pieces: see dashboard/teaching/lessons/formatting.py.

import {element, one, setTexts} from "../page/dom.js"
import {capitalised} from "../page/names.js"

const TAGS = ["p", "em", "strong", "code", "a", "ul", "ol", "li", "blockquote", "h3"]

/** What each slot holds. @type {Map<string, string>} */
const shown = new Map()

/** @param {string} term @param {string} meaning */
function termButton(term, meaning) {
  const onclick = () => {
    setTexts({term: capitalised(term), meaning})
    const dialog = /** @type {HTMLDialogElement} */ (one("#term"))
    dialog.showModal()
  }
  return element("button", {type: "button", className: "term", ariaHasPopup: "dialog", onclick}, term)
}

/** Fills the element that carries `data-text="NAME"`. @param {string} name @param {Protocol.Piece[][]} texts */
export function showFormatted(name, ...texts) {
  if (shown.get(name) === JSON.stringify(texts)) return
  shown.set(name, JSON.stringify(texts))
  const open = [one(`[data-text=${name}]`)]
  open[0].replaceChildren()
  for (const [i, pieces] of texts.filter(({length}) => length).entries()) {
    if (i) open[0].append(" ")
    for (const {kind, value, more} of pieces) {
      const parent = open[open.length - 1]
      if (kind === "words") parent.append(value.replaceAll(" = ", "\u00a0=\u00a0"))
      else if (kind === "term") parent.append(termButton(value, more))
      else if (kind === "close") open.pop()
      else {
        const child = parent.appendChild(document.createElement(TAGS.includes(value) ? value : "span"))
        if (value === "a") Object.assign(child, {href: more, target: "_blank", rel: "noopener noreferrer"})
        open.push(child)
      }
    }
  }
}

// A tap beside the box closes it too.
one("#term").addEventListener("click", ({target}) => target instanceof HTMLDialogElement && target.close())
