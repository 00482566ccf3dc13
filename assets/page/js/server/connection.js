// The line to the server: see dashboard/page/channel.py. A lost line is replaced with no reload, by asking
// for the page again and joining the new session that comes with it.

import {bokeh, calm, version} from "../page/constants.js"
import {carried, element, setFlags} from "../page/dom.js"
import {announce, on} from "../page/news.js"
import {act, useHost} from "../page/state.js"
import {bokehHasLoaded} from "../plots/plot.js"

const QUIET = 10000 // after this long with no news, the page asks whether the server is there
const PATIENCE = 20000

/** @type {Model} */
let wire = null
let heardAt = 0
let askedAt = 0
let sent = 0

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds))

function look() {
  askedAt = Date.now()
  act("look", {hidden: document.hidden, calm})
}

function loadBokeh() {
  const src = `${location.pathname.replace(/\/[^/]*\/*$/, "")}/static/js/bokeh.min.js?v=${bokeh}`
  return new Promise((onload, onerror) => document.head.append(element("script", {src, onload, onerror})))
}

/** @param {Document} page as the server sent it */
async function join(page) {
  const token = carried("token", page)
  if (!token) throw new Error("The server is full")
  if (carried("constants", page).version !== version) location.reload()
  if (!("Bokeh" in globalThis)) await loadBokeh()
  bokehHasLoaded()
  const before = new Set(Bokeh.documents)
  await Promise.race([Bokeh.embed.embed_items({}, [{token}]), pause(3 * PATIENCE)])
  const joined = Bokeh.documents.find((found) => !before.has(found) && found.get_model_by_name("wire"))
  if (!joined) throw new Error("The socket did not open")
  const own = joined.get_model_by_name("wire")
  joined.on_event("connection_lost", () => own === wire && lose())
  own.properties.down.change.connect(() => {
    if (own !== wire) return
    heardAt = Date.now()
    announce(JSON.parse(own.down)[1])
  })
  wire = own
  const {flag, text} = carried("opening", page).news
  announce({flag, text})
  useHost((messages) => own.setv({up: JSON.stringify([++sent, messages])}))
  look()
}

async function pageAgain() {
  const answer = await fetch(location.href, {cache: "no-store", signal: AbortSignal.timeout(PATIENCE)})
  return new DOMParser().parseFromString(await answer.text(), "text/html")
}

/** Tries until it succeeds. @param {Document | null} page @param {string} trouble what to say meanwhile */
export async function connect(page, trouble = "unreached") {
  for (let tries = 0; ; tries++) {
    if (tries || !page) {
      setFlags({connection: trouble})
      do await pause(Math.min(8000, 500 * 1.5 ** tries) * (1 + Math.random()))
      while (document.hidden)
    }
    try {
      await join(tries || !page ? await pageAgain() : page)
      setFlags({connection: "open"})
      return announce({joined: {joined: true}})
    } catch (error) {
      console.info("Not connected yet:", error)
    }
  }
}

function lose() {
  wire = null
  useHost(null)
  connect(null, "lost")
}

// After sleep a socket can be dead and not know it.
setInterval(() => {
  if (!wire || document.hidden) return
  if (askedAt > heardAt) Date.now() - askedAt > PATIENCE && lose()
  else if (Date.now() - heardAt > QUIET) look()
}, 2000)

document.addEventListener("visibilitychange", () => wire && look())

// The address holds the settings. Browsers limit how often it may change.
let query = ""
on("link", (latest) => {
  if (!query)
    setTimeout(() => {
      history.replaceState(history.state, "", `?${query}`)
      query = ""
    }, 350)
  query = latest
})
