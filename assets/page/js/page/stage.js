// Which panes and controls the Live tab shows. A focused lesson, the projector view, a frame in a course page
// and a handout each put a few on a stage that fills the screen: see css/stage.css.

import {stand} from "./actions.js"
import {figurePanes, variantNames} from "./constants.js"
import {all, onClick, one, setFlags} from "./dom.js"
import {on} from "./messages.js"
import {choose, values, watch} from "./state.js"
import {isVariant} from "./variant.js"

/** @typedef {{panes: string[] | null, shown: string[] | null}} Plan null is all of them. */

/** @type {Plan} */
const COMPACT = {panes: ["triangle", "map", "times"], shown: ["p", "c", "N", "play", "step", "reset", "skip", "speed"]}

/** A comparison shows both crowds. With two opinions, they take the room of the nearly empty triangles. */
function compactPlan() {
  if (values.network) return {...COMPACT, panes: [values.swapped ? "triangle" : "agents", "rivals", "times"]}
  if (!values.compare) return isAvailable("map") ? COMPACT : {...COMPACT, panes: ["triangle", "agents", "times"]}
  return {...COMPACT, panes: ["agents", values.c === 2 ? "shares" : "triangle", "times"]}
}

const wishes = {
  /** @type {Plan | null} */ step: null,
  /** Takes the step's place, and shows the runs even before its answer. @type {Plan | null} */ race: null,
  /** The only controls that can work. @type {string[] | null} */ working: null,
}
const [view, who, variant] = [one("#live-view"), one(".who"), one(".variant")]
const camps = /** @type {HTMLFieldSetElement} */ (one("#camps"))
let count = 0
/** @type {Protocol.Unavailable} */
let unavailable = {figures: {}, panes: {}, controls: {}}
/** The figures that stand among the panes, each with a mark of its place on its own tab. @type {Map<HTMLElement, Comment>} */
const borrowed = new Map()
let computed = "" // the figures that the server was last asked for

export const isRacing = () => Boolean(wishes.race)

/** @param {Partial<typeof wishes>} [changes] */
export function stage(changes = {}) {
  const {step, race, working} = Object.assign(wishes, changes)
  const focused = race ?? (step?.panes || step?.shown ? step : null)
  // A step that names no panes may speak of any of them, so it keeps its triangles.
  const compact = values.present || values.embed || working ? (step && !values.network ? COMPACT : compactPlan()) : null
  const networkFirst = Boolean(values.network) && !values.swapped
  const crowdsFirst = values.compare && (values.network ? networkFirst && !focused : values.c === 2 && !step && !race)
  const panes = (focused?.panes ?? compact?.panes)?.filter(isAvailable)
  const reaching = Boolean(focused?.shown?.includes("eta"))
  if (reaching || includes(focused?.shown ?? [], "friends")) who.toggleAttribute("open", true)
  const isInUse = values.eta || values.network || who.contains(document.activeElement) // so that it outlasts a drag to N
  if (focused?.shown?.some((name) => variantNames.includes(/** @type {any} */ (name))))
    variant.toggleAttribute("open", true)
  const unfolded = [
    ...(isInUse ? ["eta", "network"] : []),
    ...(isVariant() || variant.contains(document.activeElement) ? variantNames : []),
  ]
  const shown = focused?.shown ?? compact?.shown?.concat(unfolded)
  const staged = values.tab === "live" && Boolean(panes)
  const hiding = Boolean(values.veiled) && !race

  placeFigures(staged ? (panes ?? []) : [], hiding)
  for (const pane of all("[data-pane]")) {
    const name = pane.dataset.pane ?? ""
    const order = panes?.indexOf(name) ?? 0
    const hidden = order < 0 || !isAvailable(name) || (crowdsFirst && name === "triangle")
    if (pane.hidden !== hidden) pane.hidden = hidden
    pane.dataset.order = `${order}`
  }
  for (const control of all("[data-control]")) {
    const name = control.dataset.control ?? ""
    const leftOut = values.tab === "live" && [shown, working].some((listed) => listed && !includes(listed, name))
    control.hidden = leftOut || name in unavailable.controls
    control.inert = hiding && (Boolean(focused) || document.body.dataset.role !== "alone")
  }
  const unoffered = hiding || Boolean(one("[data-control=persuade]").hidden)
  if (camps.disabled !== unoffered) camps.disabled = unoffered
  count = panes?.length ?? 0
  setFlags({staged, hiding, embed: values.embed, clockless: one(".runs").hidden, paneless: panes?.length === 0})
  setFlags({
    reaching,
    mapless: !values.network && !isAvailable("map"),
    large: networkFirst && !staged ? "network" : "triangle",
  })
  arrange()
  const timing = !values.veiled && (panes?.includes("times") ?? true)
  if (timing !== values.timing) choose({timing})
}

/** The menu of networks brings its sliders with it. @param {string[]} controls @param {string} name */
const includes = (controls, name) => controls.includes(name) || (name === "friends" && controls.includes("network"))

/** @param {string} pane */
function isAvailable(pane) {
  return !(pane in unavailable.panes || figurePanes[pane] in unavailable.figures)
}

/**
 * Move the figures among these panes from their own tabs to the stage, and any others back.
 * @param {string[]} panes @param {boolean} hiding While a prediction is awaited, they are not computed.
 */
function placeFigures(panes, hiding) {
  for (const card of all("[data-figure]")) {
    const name = card.dataset.figure ?? ""
    const pane = panes.find((each) => figurePanes[each] === name)
    if (pane && !borrowed.has(card)) {
      const mark = document.createComment(name)
      card.replaceWith(mark)
      view.append(card)
      borrowed.set(card, mark)
      card.dataset.pane = pane
    } else if (!pane && borrowed.has(card)) {
      borrowed.get(card)?.replaceWith(card)
      borrowed.delete(card)
      delete card.dataset.pane
      delete card.dataset.order
    }
    card.hidden = name in unavailable.figures
  }
  const names = hiding ? [] : panes.flatMap((pane) => figurePanes[pane] ?? [])
  if (`${names}` !== computed) stand("figures", "show-figures", {names})
  computed = `${names}`
}

/** Side by side, one above the other, or the first beside the rest: whichever suits the room. */
function arrange() {
  const doubled = values.compare && all(".runs, .agents").some(({hidden}) => !hidden)
  const wide = view.clientWidth / view.clientHeight / (doubled ? 1.5 : 1)
  const three = wide > 2 ? "row" : "beside"
  view.dataset.shape = count > 3 ? "grid" : count === 3 ? three : wide > 1.15 ? "row" : "column"
}

new ResizeObserver(arrange).observe(view)
on("unavailable", (latest) => {
  if (JSON.stringify(latest) === JSON.stringify(unavailable)) return
  unavailable = latest
  stage()
})
watch(["tab", "present", "embed", "veiled", "compare", "c", "eta", "network", "swapped", ...variantNames], () =>
  stage(),
)
onClick(".swap", () => choose({swapped: !values.swapped}))
