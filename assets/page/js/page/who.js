// "Who can hear whom": one menu for η and the network, and the sliders of a family. See dashboard/networks.py.

import {stopsOf} from "./controls.js"
import {all, one, setFlags, setText} from "./dom.js"
import {showNote} from "./messages.js"
import {choose, values, watch} from "./state.js"

const FEW = 10 // the η that "a few" begins with
const USUAL_N = 150
const [box, reach] = [one(".who"), one(".reach")]
const [menu] = /** @type {HTMLSelectElement[]} */ (all("#who"))
const sliders = /** @type {HTMLInputElement[]} */ (all("[data-argument]"))
/** The N to go back to, after a network that has a size of its own. */
let freeN = USUAL_N

function chosen() {
  if (values.network) return values.network.startsWith("own-") ? "own" : values.network.split(":")[0]
  return values.eta || reach.contains(document.activeElement) ? "few" : "everyone" // so that it outlasts a drag to N
}

const setsN = () => ["own", "karate"].includes(chosen())

/** @param {string} network @param {string} [argument] */
const argumentOf = (network, argument) => Number(network.match(`[:,]${argument}=([^,]+)`)?.[1])

export function showWho() {
  const who = chosen()
  setFlags({who, networked: Boolean(values.network)})
  if (menu) menu.value = who
  for (const slider of sliders) {
    const [row, value] = [
      /** @type {HTMLElement} */ (slider.parentElement),
      argumentOf(values.network ?? "", slider.dataset.argument),
    ]
    row.hidden = row.dataset.family !== who
    if (row.hidden || Number.isNaN(value)) continue
    slider.valueAsNumber = value
    setText(/** @type {Element} */ (slider.previousElementSibling), `${value}`)
  }
  for (const input of all("[data-param=N]")) input.toggleAttribute("disabled", setsN())
  if (!setsN()) freeN = values.N ?? freeN
}

/** @param {HTMLInputElement} slider */
function slide(slider) {
  const {argument} = slider.dataset
  const distance = (/** @type {string} */ name) => Math.abs(argumentOf(name, argument) - slider.valueAsNumber)
  const stop = stopsOf("network")?.reduce((a, b) => (distance(b) < distance(a) ? b : a))
  showNote("")
  choose({network: stop ?? values.network.replace(RegExp(`([:,]${argument}=)[^,]+`), `$1${slider.value}`)})
}

/** In a handout, an arrow key moves it to its next stop. @param {KeyboardEvent} event */
function nudge(event) {
  const [stops, way] = [stopsOf("network"), {ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1}[event.key]]
  if (!stops || !way) return
  event.preventDefault()
  choose({network: stops[stops.indexOf(values.network) + way] ?? values.network})
}

menu?.addEventListener("change", () => {
  const who = menu.value
  showNote("")
  if (who === "own") return // see own-network.js
  const size = setsN() && who !== "karate" ? {N: freeN} : {}
  const eta = who === "few" ? Math.min(FEW, (size.N ?? values.N) - 1) : null
  choose({network: ["everyone", "few"].includes(who) ? "" : who, eta, ...size})
})
for (const slider of sliders) {
  slider.addEventListener("input", () => slide(slider))
  slider.addEventListener("keydown", nudge)
}
watch(["network", "eta", "N"], showWho)
watch(["network", "eta"], () => {
  if ((values.eta || values.network) && !values.present && !values.embed) box.toggleAttribute("open", true)
})
