// The libraries that a served page fetches from its own server.

import {scripts} from "../page/constants.js"
import {element} from "../page/dom.js"
import {bokehHasLoaded} from "../plots/plot.js"

/** The address of the server, which may be behind a proxy's prefix. */
export const root = location.pathname.replace(/\/[^/]*\/*$/, "")
/** @type {Map<string, Promise<unknown>>} */
const asked = new Map()

/** Once each, unless it fails. They run in the order of asking. @param {string} name */
export function loadScript(name) {
  if (!asked.has(name)) {
    const loading = new Promise((onload, onerror) =>
      document.head.append(element("script", {src: `${root}/${name}`, async: false, onload, onerror})),
    )
    loading.then(name === scripts[0] ? bokehHasLoaded : null, () => asked.delete(name))
    asked.set(name, loading)
  }
  return asked.get(name)
}
