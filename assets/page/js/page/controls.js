// Native controls: data-param holds a value, data-set and data-toggle set and data-do asks for an action.

import {act} from "./actions.js"
import {speeds} from "./constants.js"
import {all, element, onClick, one, setFlags, setText, setTexts} from "./dom.js"
import {onEach, showNote} from "./messages.js"
import {choose, submit, values, watch} from "./state.js"

/** @typedef {import("./state.js").Name} Name */

/** @param {string} [name] */
function controls(name) {
  return /** @type {HTMLInputElement[]} */ (all(name ? `[data-param=${name}]` : "[data-param]"))
}

/** @param {HTMLInputElement} input */
function logBounds(input) {
  return (input.dataset.log ?? "").split(",").map(Number)
}

/** @param {HTMLInputElement} input */
const ownStops = (input) => (input.dataset.stops ?? "").split(",").map(Number)

/** A log slider moves in round numbers, and in ones at its small end. @param {HTMLInputElement} input */
function fromLogSlider(input) {
  const [low, high] = logBounds(input)
  const exact = low * (high / low) ** (input.valueAsNumber / Number(input.max))
  const grain = exact < 60 ? 1 : exact < 200 ? 5 : exact < 1000 ? 10 : 50
  return input.value === input.max ? high : Math.min(high, Math.round(exact / grain) * grain)
}

/** The only values that some sliders may take. @type {Record<string, any[]>} */
let stops = {}
/** The sizes of a square grid. */
const SQUARES = Array.from({length: 51}, (_, i) => (i + 4) ** 2)

/** @param {string} name */
export const stopsOf = (name) => stops[name] ?? (name === "N" && values.network === "lattice" ? SQUARES : undefined)

/** @param {typeof stops} chosen */
export function stopAt(chosen) {
  stops = chosen
}

/** @param {HTMLInputElement} input */
function read(input) {
  if (input.type === "checkbox") return input.checked
  if (input.type !== "range") return input.value
  if (input.dataset.stops) return ownStops(input)[input.valueAsNumber]
  const value = input.dataset.log ? fromLogSlider(input) : input.valueAsNumber
  const nearer = (/** @type {number} */ a, /** @type {number} */ b) =>
    Math.abs(b - value) < Math.abs(a - value) ? b : a
  const stop = stopsOf(input.id)?.reduce(nearer) ?? value
  return input.id === "eta" && Math.max(value, stop) >= values.N ? null : stop
}

/** @param {HTMLInputElement} input @param {any} value */
function write(input, value) {
  if (input.type === "checkbox") input.checked = value
  else if (input.type === "radio") input.checked = input.value === value
  else if (input.dataset.stops) {
    input.valueAsNumber = ownStops(input).findLastIndex((stop) => stop <= value)
    input.setAttribute("aria-valuetext", value)
  } else if (input.dataset.log) {
    const [low, high] = logBounds(input)
    if (fromLogSlider(input) !== (value ?? high))
      input.valueAsNumber = (Number(input.max) * Math.log((value ?? high) / low)) / Math.log(high / low)
    input.setAttribute("aria-valuetext", value ?? high)
  } else if (!input.dataset.editing) input.value = value ?? ""
}

/** @param {HTMLInputElement} input */
function changed(input) {
  delete input.dataset.editing
  showNote("")
  const change = {[input.dataset.param ?? ""]: read(input)}
  input.type === "text" ? submit(change) : choose(change)
}

/** An arrow key moves a slider with uneven values to its next one. @param {HTMLInputElement} input @param {KeyboardEvent} event */
function nudge(input, event) {
  const direction = {ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1}[event.key]
  if (!direction || !(input.dataset.log || input.id in stops)) return
  event.preventDefault()
  const before = read(input)
  for (let i = 0; i < 1000 && read(input) === before; i++) input.stepUp(direction)
  changed(input)
}

for (const input of controls()) {
  if (input.dataset.param === "lesson") continue // lessons/navigation.js opens it
  input.addEventListener(input.type === "range" ? "input" : "change", () => changed(input))
  if (input.type === "range") input.addEventListener("keydown", (event) => nudge(input, event))
  if (input.type !== "text") continue
  input.addEventListener("input", () => input.setAttribute("data-editing", "true"))
  input.addEventListener("blur", () => input.removeAttribute("data-editing"))
}

watch(null, (name) => {
  const value = values[name]
  for (const input of controls(name)) write(input, value)
  for (const button of all(`[data-toggle=${name}]`)) setText(button, button.dataset[value ? "on" : "off"] ?? "")
})
watch(["tab", "compare", "veiled"], (name) => setFlags({[name]: values[name]}))
// η ends at N, which the state holds as null.
watch(["N", "eta"], () => {
  const slider = /** @type {HTMLInputElement} */ (one("#eta"))
  slider.dataset.log = `${logBounds(slider)[0]},${values.N}`
  write(slider, values.eta)
  setFlags({sparse: Boolean(values.eta)})
})
watch(["present"], () => document.documentElement.classList.toggle("present", values.present))
watch(["speed"], () => setTexts({speed: speeds[values.speed - 1].label}))
watch(["tab"], () => {
  for (const tab of all("[role=tab]")) {
    const chosen = tab.id === `tab-${values.tab}`
    tab.setAttribute("aria-selected", `${chosen}`)
    tab.tabIndex = chosen ? 0 : -1
  }
})

onEach("options", (options, name) => {
  const [select] = controls(name)
  if (!select) return // a handout has the figures of a sweep without their menus
  select.replaceChildren(...options.map(([value, text]) => element("option", {value}, text)))
  select.value = values[/** @type {Name} */ (name)]
})

onClick("[data-set]", ({dataset, value}) => choose({[dataset.set ?? ""]: value}))
onClick("[data-toggle]", ({dataset: {toggle = ""}}) => choose({[toggle]: !values[/** @type {Name} */ (toggle)]}))
onClick("[data-do]", ({dataset}) => act(/** @type {any} */ (dataset.do), {}))

all("[role=tablist]")[0]?.addEventListener("keydown", (event) => {
  const tabs = all("[role=tab]")
  const here = tabs.indexOf(/** @type {HTMLElement} */ (event.target))
  const next = tabs.at({ArrowRight: (here + 1) % tabs.length, ArrowLeft: here - 1, Home: 0, End: -1}[event.key] ?? here)
  if (!next || next === event.target) return
  next.focus()
  next.click()
})
