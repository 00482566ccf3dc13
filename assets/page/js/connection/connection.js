// Keeps the channel to Python open, over one connection after another, and says so when it cannot.
// dashboard/visitors/registry.py answers.

import {stand, startOver, useHost} from "../page/actions.js"
import {calm, framed, version} from "../page/constants.js"
import {setFlags, setTexts} from "../page/dom.js"
import {keep, kept, randomName} from "../page/keep.js"
import {announce, showNote} from "../page/messages.js"
import {confirmed} from "../page/state.js"
import {Channel, read, write} from "./channel.js"

/**
 * @typedef {{send: (packet: string) => void, close: () => void}} Connection
 * @typedef {(hear: (packet: string) => void, lose: () => void) => Promise<Connection>} Connect
 */

// Milliseconds of quiet until the page asks whether Python is there, and then with no answer until it says so
// and until it tries another connection.
const [QUIET, PATIENCE, RECONNECT] = [3000, 5000, 10000]

const replaced = kept("visitor", "")
/** With one of these, a page gets into a server that is full. @type {() => string[]} */
let teachersKeys = () => []
let channel = newChannel()
let opened = false // Python has a visitor of this channel's name
let trouble = "unreached"
/** @type {Connection | null} */
let connection = null
let [heardAt, spokeAt, askedAt] = [0, 0, 0] // askedAt is 0 once there has been an answer

function newChannel() {
  const visitor = randomName()
  keep("visitor", visitor)
  return new Channel(visitor)
}

/** @param {import("./channel.js").Packet[]} packets */
function send(...packets) {
  for (const packet of packets) connection?.send(write(packet))
  spokeAt = Date.now()
}

function greet() {
  askedAt ||= Date.now()
  send(opened ? channel.packet("resume") : channel.packet("open", [replaced, ...teachersKeys()].join(" ")))
}

/** In ASCII, so that no piece ends in half a character. @param {object[]} actions @param {() => void} taken */
function host(actions, taken) {
  const escaped = (/** @type {string} */ unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`
  send(...channel.send(JSON.stringify(actions).replace(/[\u0080-\uffff]/g, escaped), taken))
}

/** @param {string} raw */
function hear(raw) {
  const packet = read(raw)
  if (packet.visitor !== channel.visitor) return // another page shows the same dashboard
  ;[heardAt, askedAt] = [Date.now(), 0]
  if (packet.kind === "refused" || packet.kind === "unknown") return beginAgain(packet)
  const messages = channel.hear(packet)
  if (packet.kind === "welcome") {
    if (packet.text !== version && !framed) return location.reload()
    ;[opened, trouble] = [true, "lost"]
    send(...channel.unconfirmed())
    useHost(host)
  } else if (channel.hasGap) greet()
  else if (heardAt - spokeAt > QUIET) send(channel.packet("ack"))
  setFlags({connection: "open"})
  for (const message of messages) announce(JSON.parse(message))
}

/** A refused page asks again when it has been quiet for a while. @param {import("./channel.js").Packet} packet */
function beginAgain({kind, text}) {
  useHost(null)
  // In a frame, the settings belong to the dashboard in Python.
  if (opened && startOver(framed ? {} : {...confirmed}))
    showNote("The server lost track of this page, so the last thing that you did may not have taken effect.")
  ;[channel, opened] = [newChannel(), false]
  if (kind === "unknown") return greet()
  setTexts({refusal: text})
  setFlags({connection: "refused"})
}

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds))

/** Resolves when the connection is lost. @param {Connect} connect */
async function useOneConnection(connect) {
  let alive = true
  const own = await connect(
    (raw) => alive && hear(raw),
    () => {
      alive = false
    },
  )
  connection = own
  greet()
  for (const since = Date.now(); alive; await pause(250)) {
    if (document.hidden)
      askedAt &&= Date.now() // a hidden page's timers are too slow to judge by
    else if (askedAt) alive = Date.now() - Math.max(askedAt, since) < RECONNECT
    else if (Date.now() - heardAt > QUIET) greet()
  }
  connection = null
  own.close()
}

/** Never returns. @param {Connect} connect @param {() => string[]} keys */
export async function keepConnected(connect, keys) {
  teachersKeys = keys
  const look = () => stand("look", "look", {hidden: document.hidden, calm})
  look()
  document.addEventListener("visibilitychange", look)
  addEventListener("pagehide", () => send(channel.packet("leave")))
  setFlags({connection: "opening"})
  askedAt = Date.now()
  setInterval(() => askedAt && Date.now() - askedAt > PATIENCE && setFlags({connection: trouble}), 500)

  for (let tries = 0; ; tries++) {
    const began = Date.now()
    await useOneConnection(connect).catch((error) => console.info("Not connected:", error))
    if (heardAt >= began) tries = 0
    useHost(null) // what is done from now on is certain not to have arrived
    // A full server closes the connection of a page that it has refused.
    if (heardAt >= began && document.body.dataset.connection === "refused") await pause(QUIET)
    else setFlags({connection: trouble})
    do await pause(Math.min(4000, 250 * 1.5 ** tries) * (1 + Math.random()))
    while (document.hidden)
  }
}
