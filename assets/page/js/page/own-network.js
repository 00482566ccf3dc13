// A network of the visitor's own. The tab keeps its file, and sends it again if the server has lost it.
// See dashboard/views/network_upload.py.

import {act} from "./actions.js"
import {through, toBase64} from "./bytes.js"
import {onClick, one, setTexts} from "./dom.js"
import {keep, kept} from "./keep.js"
import {on, showNote} from "./messages.js"
import {values} from "./state.js"
import {showWho} from "./who.js"

/** @typedef {Omit<Protocol.Actions["upload-network"], "again">} Upload */

const MOST_KEPT = 5 // the network on screen, and those of the pins
const dialog = /** @type {HTMLDialogElement} */ (one("#own-network"))
const [picker, pasted, largest, menu] = ["#network-file", "#network-text", "#largest-piece", "#who"].map(
  (selector) => /** @type {HTMLInputElement} */ (one(selector)),
)
/** By their networks' names, with the latest last. @type {[string, Upload][]} */
let files = kept("networks", [])
/** Those that the server has yet to answer, in order. @type {Upload[]} */
let offered = []
/** The one to try again when the box for its pieces is ticked. @type {File | null} */
let latest = null

const say = (/** @type {string} */ problem) => setTexts({network_problem: problem})

function open() {
  say("")
  latest = null
  if (!dialog.open) dialog.showModal()
}

/** @param {File} file */
async function offer(file) {
  latest = file
  const most = Number(dialog.dataset.most)
  if (file.size > most)
    return say(
      `${file.name} is larger than the page's limit of ${most / 1e6} MB. The command takes larger ones: plurality run --network …`,
    )
  say("Reading…")
  try {
    const deflated = toBase64(await through(file, new CompressionStream("deflate")))
    const upload = {file: file.name, deflated, largest_piece: largest.checked}
    offered.push(upload)
    act("upload-network", {...upload, again: false})
  } catch {
    say(`${file.name} could not be read.`)
  }
}

/** @param {string} name @param {Upload} upload */
function remember(name, upload) {
  const others = files.filter(([other]) => other !== name)
  const inUse = (/** @type {[string, Upload]} */ [other]) => Number(values.pins.includes(other))
  files = [...others.toSorted((a, b) => inUse(a) - inUse(b)), /** @type {[string, Upload]} */ ([name, upload])].slice(
    -MOST_KEPT,
  )
  if (!keep("networks", files) && !keep("networks", files.slice(-1)))
    showNote("This browser has no room to keep the network, so a reload will forget it.")
}

on("network_read", (answers) => {
  for (const {name, problem} of answers) {
    const upload = offered.shift()
    say(problem)
    if (!name || !upload) continue
    remember(name, upload)
    dialog.close()
  }
})
on("fresh", () => {
  if (offered.length && dialog.open) say("The server has started again, so choose the file once more.")
  offered = []
})
on("missing_networks", (names) => {
  for (const name of names) {
    const upload = new Map(files).get(name)
    upload ? act("upload-network", {...upload, again: true}) : act("forget-network", {name})
  }
})

menu.addEventListener("change", () => menu.value === "own" && open())
onClick("#another-network", open)
dialog.addEventListener("close", showWho)
picker.addEventListener("change", () => {
  if (picker.files?.[0]) offer(picker.files[0])
  picker.value = "" // so that the same file can be chosen again
})
largest.addEventListener("change", () => latest && offer(latest))
onClick("#use-pasted", () =>
  pasted.value.trim()
    ? offer(new File([pasted.value], "pasted.csv"))
    : say("Paste some links first, or choose a file."),
)
/** A file may be dropped on the dialog, the sidebar or the agents. */
for (const target of [dialog, one("aside"), one(".agents")]) {
  const isWelcome = (/** @type {DragEvent} */ event) =>
    event.dataTransfer?.types.includes("Files") && !menu.closest("[hidden], [inert]")
  target.addEventListener("dragover", (event) => isWelcome(event) && event.preventDefault())
  target.addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0]
    if (!file || !isWelcome(event)) return
    event.preventDefault()
    open()
    offer(file)
  })
}
