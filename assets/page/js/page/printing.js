// A plot cannot be laid out again in time for the printer. So what is printed is a plain copy of the cards
// on screen, with each plot as a picture in its own proportions: see css/print.css.

import {penOf} from "../plots/marks.js"
import {plotIn} from "../plots/plot.js"
import {all, element} from "./dom.js"
import {optionsInWords} from "./setting.js"
import {values} from "./state.js"

const KEPT_TAGS = "h2, h3, p, ul, ol, li, dl, dt, dd, b, strong, em, small, code, section"
const LEFT_OUT = `.unseen, .save, .steps, .hint, .idle, .row, .fields, .segments, .check, .upload, #cursor, #words,
  [for=words], button:not(.choices *, .counts *, .term)`
const WIDE = 720 // pixels, from which a card needs the whole width of the paper

/** @param {HTMLCanvasElement} source @param {Element} box whose width it has on screen */
function pictureOf(source, box) {
  const picture = element("canvas", {width: source.width, height: source.height})
  if (source.width && source.height) penOf(picture).drawImage(source, 0, 0)
  if (box.closest(".plot")) picture.style.width = `${box.clientWidth}px`
  return picture
}

/** What is hidden on screen stays hidden, and so does the answer to an open question. @param {Node} node @returns {Node | string} */
function copyOf(node) {
  if (!(node instanceof HTMLElement)) return node instanceof Text ? node.data : ""
  const {display, visibility, backgroundImage} = getComputedStyle(node)
  if (display === "none" || visibility === "hidden" || node.matches(LEFT_OUT)) return ""
  if (node instanceof HTMLCanvasElement) return pictureOf(node, node)
  if (node.matches(".fit")) {
    const source = node.closest("[data-state=empty]") ? null : plotIn(node)?.picture()
    return source ? pictureOf(source, node) : ""
  }
  const inline = display.startsWith("inline") || node.matches(":is(li, button) *")
  const made = document.createElement(node.matches(KEPT_TAGS) ? node.localName : inline ? "span" : "div")
  made.append(...[...node.childNodes].map(copyOf))
  made.dataset.from = node.className
  if (node.matches(".gradient")) made.style.backgroundImage = backgroundImage
  if (node.matches(".choices button")) made.prepend(node.matches("[aria-pressed=true]") ? "● " : "○ ")
  return made
}

function cards() {
  const {p, c, N, seed} = values
  const heading = `Plurality: p = ${p}, c = ${c}, N = ${N}${optionsInWords(values)}, seed ${seed}`
  const shown = all("main .card").filter((card) => card.matches(".lesson") || card.getClientRects().length)
  const copies = shown.flatMap((card) => {
    const own = copyOf(card)
    const wide = card.matches(".lesson, .wide") || card.clientWidth > WIDE
    return own ? element("div", {className: wide ? "printed whole" : "printed"}, own) : []
  })
  return [element("h2", {}, heading), ...copies]
}

const clear = () => document.getElementById("printout")?.remove()

addEventListener("beforeprint", () => {
  clear()
  if (!document.body.dataset.staged) return
  const [sheet] = all("dialog[open] #sheet")
  document.body.append(element("div", {id: "printout"}, ...(sheet ? [copyOf(sheet)] : cards())))
})
addEventListener("afterprint", clear)
