// The Sweep tab's upload, its zip and its command.

import {fromBase64, through, toBase64} from "../page/bytes.js"
import {onClick, one} from "../page/dom.js"
import {saveFile} from "../page/downloads.js"
import {keep, kept} from "../page/keep.js"
import {on, showNote} from "../page/news.js"
import {act, values} from "../page/state.js"

/** @typedef {{name: string, deflated: string | null}} Upload */

const input = /** @type {HTMLInputElement} */ (one("#upload"))
/** The file whose table is shown. A new session is given it again. @type {Upload | null} */
let shown = kept("upload", null)
/** @type {Upload | null} */
let offered = null

input.addEventListener("change", async () => {
  const [file] = input.files ?? []
  if (!file) return
  const [limit, packedLimit] = (input.dataset.limits ?? "").split(",").map(Number)
  try {
    const deflated = file.size > limit ? null : toBase64(await through(file, new CompressionStream("deflate")))
    offered = {name: file.name, deflated: deflated !== null && deflated.length <= packedLimit ? deflated : null}
    act("upload", offered)
  } catch {
    showNote(`${file.name} could not be read.`)
  }
  input.value = "" // so that the same file can be chosen again
})

on("accepted", () => {
  if (!offered) return
  ;[shown, offered] = [offered, null]
  if (!keep("upload", shown)) showNote("This browser has no room to keep the file, so a reload will forget it.")
})
on("joined", () => (offered ?? shown) && act("upload", offered ?? shown ?? {}))
on("refused", () => {
  offered = null
})
onClick("[data-do=preview], [data-do=run-sweep]", () => {
  shown = offered = null
  keep("upload", null)
})

on("flag", (value, name) => {
  const action = {fits: "run-sweep", drawn: "zip"}[name]
  if (action) one(`[data-do=${action}]`).toggleAttribute("disabled", !value)
})

/** See dashboard/sweep/download.py. @type {Blob[]} */
let parcels = []
on("parcel", ({data, number, last}, name) => {
  parcels = [...parcels.slice(0, number), new Blob([fromBase64(data)])]
  if (last) saveFile(name, new Blob(parcels.splice(0), {type: "application/zip"}))
  else act("parcel")
})

let command = ""
on("text", (text, name) => {
  if (name === "command") command = text
})

onClick("#copy", async () => {
  if (!command) return showNote("There is no command until the plan is valid.")
  getSelection()?.selectAllChildren(one("#command"))
  // A classroom address is plain http, where only the older call exists.
  const copied = await navigator.clipboard?.writeText(command).then(
    () => true,
    () => false,
  )
  const place = {python: "Python", powershell: "PowerShell"}[/** @type {string} */ (values.sweep_as)] ?? "a terminal"
  showNote(
    copied || document.execCommand("copy") ? `Copied. Paste it into ${place}.` : "Press Ctrl-C to copy the command.",
  )
})
