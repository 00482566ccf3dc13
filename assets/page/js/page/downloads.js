import {element} from "./dom.js"
import {on} from "./news.js"

/** @param {string} name @param {Blob} blob */
export function saveFile(name, blob) {
  const link = element("a", {href: URL.createObjectURL(blob), download: name})
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
}

on("download", (text, name) =>
  saveFile(name, new Blob([text], {type: name.endsWith(".html") ? "text/html" : "text/csv"})),
)
