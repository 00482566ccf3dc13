// Persuading agents by hand: choose an opinion in their legend, and then tap them, drag over them or use the keys.

import {all, one, setFlags, setTexts} from "../page/dom.js"
import {on} from "../page/messages.js"
import {nameOf} from "../page/names.js"
import {firstSide} from "./agents.js"
import {describe} from "./pointing.js"
import {followTimeLeft} from "./time-left.js"

/** @typedef {import("../play/playback.js").Playback} Playback @typedef {{x: number, y: number}} Point */

/** To the right, and down. @type {Record<string, [number, number]>} */
const MOVES = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1], " ": [0, 0], Enter: [0, 0]}
const SLOP = 8 // pixels that a finger may move in a tap
const [camps, canvas, ring] = [/** @type {HTMLFieldSetElement} */ (one("#camps")), one("#agents"), one("#cursor")]
/** The opinion that agents are turned to. @type {number | null} */
let chosen = null
let cursor = 0

/** Call it with each frame. @param {Playback} playback */
export function showPersuasion(playback) {
  const {playful, staged} = document.body.dataset
  const isGame = playful === "true" && staged === "true"
  const active = !camps.disabled && (chosen !== null || playback.converted > 0 || isGame)
  const count = `${playback.converted} converted.`
  const idle = playback.converted ? count : "Choose a colour above."
  setFlags({persuading: active})
  setTexts({converted: chosen === null ? idle : `Tap to turn ${nameOf(chosen)}: ${count}`})
  if (active) followTimeLeft(playback)
}

/** @param {import("../play/player.js").Player} player @param {() => void} redraw */
export function offerPersuasion(player, redraw) {
  /** @param {number | null} opinion */
  function choose(opinion) {
    chosen = opinion
    for (const [own, button] of all("#counts button").entries())
      button.setAttribute("aria-pressed", `${own === chosen}`)
    canvas.classList.toggle("armed", chosen !== null)
    canvas.setAttribute("role", chosen === null ? "img" : "application")
    if (chosen === null) canvas.removeAttribute("tabindex")
    else canvas.tabIndex = 0
    if (player.playbacks[0]) showPersuasion(player.playbacks[0])
  }

  /** @param {number[]} agents */
  function convert(agents) {
    if (chosen !== null) player.playbacks[0]?.convert(agents, chosen)
    redraw()
  }

  camps.addEventListener("click", ({target}) => {
    const opinion = all("#counts button").findIndex((button) => button.contains(/** @type {Node} */ (target)))
    if (opinion >= 0) choose(opinion === chosen ? null : opinion)
  })
  new MutationObserver(() => choose(null)).observe(camps, {attributeFilter: ["disabled"]})
  new MutationObserver(() => choose(null)).observe(one("#counts"), {childList: true})
  on("time_left", () => player.playbacks[0] && showPersuasion(player.playbacks[0]))
  followPointer(convert)
  followKeys(convert, () => {
    one("#counts [aria-pressed=true]").focus()
    choose(null)
  })
}

/**
 * A finger that moves up or down scrolls the page, so it converts nobody until it lifts or moves sideways.
 * @param {(agents: number[]) => void} convert
 */
function followPointer(convert) {
  /** @type {(Point & {id: number, sure: boolean}) | null} */
  let from = null
  /** @param {PointerEvent} event */
  const reach = ({offsetX: x, offsetY: y, pointerId, type}) => {
    if (from?.id !== pointerId) return
    if (!from.sure && type !== "pointerup" && Math.abs(x - from.x) < Math.max(SLOP, Math.abs(y - from.y))) return
    convert(agentsAlong(from, {x, y}))
    from = type === "pointerup" ? null : {x, y, id: pointerId, sure: true}
  }
  canvas.addEventListener("pointerdown", (event) => {
    if (chosen === null || event.button || !event.isPrimary) return
    from = {x: event.offsetX, y: event.offsetY, id: event.pointerId, sure: event.pointerType === "mouse"}
    canvas.setPointerCapture(event.pointerId)
    reach(event)
  })
  canvas.addEventListener("pointermove", reach)
  canvas.addEventListener("pointerup", reach)
  canvas.addEventListener("pointercancel", () => {
    from = null
  })
}

/** @param {Point} from @param {Point} to */
function agentsAlong(from, to) {
  const {cell, agentAt} = firstSide.crowd.layout
  const count = Math.ceil((3 * Math.hypot(to.x - from.x, to.y - from.y)) / cell) + 1
  return Array.from({length: count + 1}, (_, i) =>
    agentAt(from.x + ((to.x - from.x) * i) / count, from.y + ((to.y - from.y) * i) / count),
  ).filter((agent) => agent >= 0)
}

/**
 * The arrows move a ring, and with Shift they drag it. Space and Enter convert the agent in it.
 * @param {(agents: number[]) => void} convert @param {() => void} leave
 */
function followKeys(convert, leave) {
  const moveRing = ([right, below] = [0, 0]) => {
    const {scene, layout} = firstSide.crowd
    if (!scene) return
    const {cell, places, beside} = layout
    cursor = Math.min(cursor, places.length - 1)
    const next = beside(cursor, right, below)
    if (next >= 0) cursor = next
    const [[x, y], size] = [places[cursor], Math.max(cell, 12)]
    ring.style.cssText = `left: ${x - size / 2}px; top: ${y - size / 2}px; width: ${size}px; height: ${size}px`
    setTexts({agent: describe(scene, cursor)})
    if (scene.network && canvas.matches(":focus-visible")) firstSide.pointer.pointAt(cursor)
  }
  canvas.addEventListener("focus", () => moveRing())
  canvas.addEventListener("keydown", (event) => {
    const by = MOVES[event.key]
    if (event.key === "Escape") leave()
    if (by === undefined || event.ctrlKey || event.altKey || event.metaKey) return
    event.preventDefault()
    event.stopPropagation() // Space would also play or pause
    moveRing(by)
    if (!by.some(Boolean) || event.shiftKey) convert([cursor])
  })
}
