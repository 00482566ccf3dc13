// In the projector view, Space plays and pauses, and a clicker's Page Down and Page Up move through a lesson.

import {choose, values} from "../page/state.js"
import {turn} from "./navigation.js"

// Space must still press a button that was reached by keyboard, but not one that was last clicked.
let clicked = false
// In a box, Space types a blank, unless Enter has just ended the typing.
let entered = false
addEventListener("pointerdown", () => {
  ;[clicked, entered] = [true, false]
})

addEventListener("keydown", (event) => {
  const focused = /** @type {HTMLElement} */ (event.target)
  if (event.key === "Tab") clicked = false
  if (![" ", "PageDown", "PageUp"].includes(event.key)) entered = event.key === "Enter"
  if (
    !values.present ||
    values.tab !== "live" ||
    focused.closest?.("dialog") ||
    event.ctrlKey ||
    event.altKey ||
    event.metaKey
  )
    return
  const by = {PageDown: 1, PageUp: -1}[event.key]
  if (by && values.lesson) {
    event.preventDefault()
    if (!event.repeat) turn(by)
  }
  const pressable = focused.matches("button, select, summary, [type=checkbox], [type=radio]")
  const typing = focused.matches("textarea") || (focused.matches("[type=text]") && !entered)
  if (event.key !== " " || typing || (pressable && !clicked)) return
  event.preventDefault()
  if (pressable) focused.blur()
  const waiting = document.body.dataset.hiding === "true" && document.body.dataset.role !== "alone"
  if (!event.repeat && !waiting) choose({playing: !values.playing})
})
