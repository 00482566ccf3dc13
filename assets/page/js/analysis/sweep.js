// The upload and the command of the tab for sweeps.

import {stand, withdraw} from "../page/actions.js"
import {through, toBase64} from "../page/bytes.js"
import {onClick, one} from "../page/dom.js"
import {copy} from "../page/files.js"
import {keep, kept} from "../page/keep.js"
import {on, showNote} from "../page/messages.js"
import {values} from "../page/state.js"

/** @typedef {Protocol.Actions["upload"]} Upload */

const input = /** @type {HTMLInputElement} */ (one("#upload"))
/** The file whose table is shown. @type {Upload | null} */
let shown = kept("upload", null)
/** @type {Upload | null} */
let offered = null
if (shown) stand("upload", "upload", shown)

input.addEventListener("change", async () => {
  const [file] = input.files ?? []
  if (!file) return
  const [limit, packedLimit] = (input.dataset.limits ?? "").split(",").map(Number)
  try {
    const deflated = file.size > limit ? null : toBase64(await through(file, new CompressionStream("deflate")))
    offered = {name: file.name, deflated: deflated !== null && deflated.length <= packedLimit ? deflated : null}
    stand("upload", "upload", offered)
  } catch {
    showNote(`${file.name} could not be read.`)
  }
  input.value = "" // so that the same file can be chosen again
})

on("accepted", (accepted) => {
  if (!offered) return
  if (accepted) shown = offered
  offered = null
  if (!accepted) withdraw("upload", shown && {do: "upload", ...shown})
  else if (!keep("upload", shown)) showNote("This browser has no room to keep the file, so a reload will forget it.")
})
onClick("[data-do=preview], [data-do=run-sweep]", () => {
  shown = offered = null
  keep("upload", null)
  withdraw("upload")
})

on("flags", ({fits, drawn}) => {
  if (fits !== undefined) one("[data-do=run-sweep]").toggleAttribute("disabled", !fits)
  if (drawn !== undefined) one("[data-do=zip]").toggleAttribute("disabled", !drawn)
})
on("progress", (done) => one("#progress").setAttribute("value", `${done}`))

let command = ""
on("texts", (texts) => {
  command = texts.command ?? command
})

onClick("#copy", async () => {
  if (!command) return showNote("There is no command until the plan is valid.")
  const copied = await copy(one("#command"))
  const place = {python: "Python", powershell: "PowerShell"}[/** @type {string} */ (values.sweep_as)] ?? "a terminal"
  showNote(copied ? `Copied. Paste it into ${place}.` : "Press Ctrl-C to copy the command.")
})
