// A connection through the page's Panel component. Each needs a Bokeh session of its own, whose token comes
// with the page, so a lost one is replaced by asking for the page again.

import {scripts} from "../page/constants.js"
import {element, embeddedJson} from "../page/dom.js"
import {hooks} from "../plots/plot.js"
import {loadScript} from "./scripts.js"

const PATIENCE = 20000
let token = embeddedJson("token")

async function newToken() {
  const answer = await fetch(location.href, {cache: "no-store", signal: AbortSignal.timeout(PATIENCE)})
  return embeddedJson("token", new DOMParser().parseFromString(await answer.text(), "text/html"))
}

/** @type {import("./connection.js").Connect} */
export async function connectByPanel(hear, lose) {
  const own = token ?? (await newToken())
  token = null
  Object.assign(globalThis, {esmsInitOptions: {shimMode: true}}) // Panel's loader is to leave our modules alone
  await Promise.all(scripts.map(loadScript))
  const box = document.body.appendChild(element("div", {hidden: true}))
  /** @type {Component} */
  const component = await new Promise((found, fail) => {
    hooks.useAsTransport = found // component.js calls it
    Bokeh.embed.embed_items({}, [{token: own, elementid: box}]).then((views) => views.length || fail(), fail)
    setTimeout(fail, PATIENCE)
  })
  // `panel serve --dev` asks for a reload when the code has been edited.
  component.on("msg:custom", (message) => (message === "reload" ? location.reload() : hear(message)))
  component.document.on_event("connection_lost", lose)
  return {send: (packet) => component.send_msg(packet), close: () => box.remove()}
}
