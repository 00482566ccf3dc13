// The controls for what differs from the paper's rules, beyond those that controls.js ties to the state.

import {options, variantNames} from "./constants.js"
import {onClick, one, setFlags} from "./dom.js"
import {choose, submit, values, watch} from "./state.js"

const FEW = "5" // zealots, for one who ticks the box before typing a number
const hubs = /** @type {HTMLInputElement} */ (one("#hubs"))
const papers = Object.fromEntries(
  options.filter(({name}) => variantNames.includes(name)).map(({name, usual}) => [name, usual]),
)

export const isVariant = () => variantNames.some((name) => name in values && values[name] !== papers[name])

watch(variantNames, () => {
  setFlags({variant: isVariant(), zealots: Boolean(values.zealots)})
  hubs.checked = Boolean(values.zealots?.startsWith("hubs:"))
})
hubs.addEventListener("change", () => {
  const counts = values.zealots.startsWith("at:") ? "" : values.zealots.replace("hubs:", "")
  submit({zealots: hubs.checked ? `hubs:${counts || FEW}` : counts})
})
onClick("#to-the-paper", () => choose(papers))
