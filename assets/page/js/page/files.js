// The two ways out of the page for what it has made: a file, and the clipboard.

import {element, textOf} from "./dom.js"
import {showNote} from "./messages.js"

const LET_THROUGH = /\.(csv|png|txt)$/ // by Chromium, from an address that is plain http

/** @param {string} name @param {Blob} blob */
export function saveFile(name, blob) {
  const link = element("a", {href: URL.createObjectURL(blob), download: name})
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
  if (!isSecureContext && location.protocol === "http:" && !LET_THROUGH.test(name))
    showNote(`Your browser may hold back ${name} as insecure, because this address is not https. Choose Keep.`)
}

/**
 * A classroom address is plain http, where only the older call exists, which copies what is selected.
 * @param {HTMLElement} box
 */
export async function copy(box, text = textOf(box)) {
  getSelection()?.selectAllChildren(box)
  const allowed = self.origin !== "null" || self === top // a sandboxed frame may not even ask
  const copied =
    allowed &&
    (await navigator.clipboard?.writeText(text).then(
      () => true,
      () => false,
    ))
  return copied || document.execCommand("copy")
}
