// A figure's buttons for SVG, PDF, PNG and Python. Python draws the file: see dashboard/views/save_menu.py.

import {act} from "./actions.js"
import {all, onClick, one, setTexts} from "./dom.js"
import {copy} from "./files.js"
import {on} from "./messages.js"

/** @param {string} figure @param {() => Partial<Protocol.Actions["save"]>} seen what only the page knows of it */
export function offer(figure, seen) {
  onClick(`[data-picture=${figure}]`, ({value}) =>
    act("save", {
      figure,
      form: /** @type {Protocol.Actions["save"]["form"]} */ (value),
      zoom: [],
      sides: [],
      step: null,
      ...seen(),
    }),
  )
}

async function copyPython() {
  setTexts({copied: (await copy(one("#python code"))) ? "Copied." : "Press Ctrl-C to copy it."})
}

on("python", (python) => {
  setTexts({python})
  const dialog = /** @type {HTMLDialogElement} */ (one("#python"))
  if (!dialog.open) dialog.showModal()
  copyPython()
})
onClick("#copy-python", copyPython)

// A menu closes when anything but itself is chosen.
const menus = all("details.save")
addEventListener("click", ({target}) => {
  for (const menu of menus)
    if (!menu.firstElementChild?.contains(/** @type {Node} */ (target))) menu.removeAttribute("open")
})
addEventListener("keydown", ({key}) => {
  for (const menu of key === "Escape" ? menus : []) menu.removeAttribute("open")
})
