// Files come in parts: see dashboard/protocol/downloads.py.

import {act} from "./actions.js"
import {fromBase64} from "./bytes.js"
import {onClick, setFlags, setTexts} from "./dom.js"
import {saveFile} from "./files.js"
import {on, showNote} from "./messages.js"

/** @type {Record<string, string>} */
const TYPES = {
  html: "text/html",
  csv: "text/csv",
  zip: "application/zip",
  svg: "image/svg+xml",
  pdf: "application/pdf",
  png: "image/png",
}
/** The files that have begun to arrive. @type {Map<string, Blob[]>} */
const arriving = new Map()

function giveUp() {
  arriving.clear()
  setFlags({receiving: false})
}

on("download", ({name, data, first, last, done}) => {
  act("next-part", {})
  if (first) arriving.set(name, [])
  const parts = arriving.get(name)
  if (!parts) return // it was cancelled
  parts.push(new Blob([fromBase64(data)]))
  setTexts({receiving: `Receiving ${name}: ${Math.floor(100 * (done ?? 0))}%`})
  setFlags({receiving: !last && done !== null})
  if (!last) return
  arriving.delete(name)
  saveFile(name, new Blob(parts, {type: TYPES[name.split(".").at(-1) ?? ""]}))
})
onClick("[data-do=cancel-downloads]", giveUp)

on("fresh", () => {
  const {recording, zipping, saving, receiving} = document.body.dataset
  if ([recording, zipping, saving, receiving].includes("true"))
    showNote("The server lost track of this page before your file was ready: ask for it again.")
  giveUp()
})
