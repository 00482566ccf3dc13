// The page's copy of dashboard/state.py.
// One change is on its way at a time, and newer values replace waiting ones, so a drag leaves no backlog.

import {act, beforeEachAction} from "./actions.js"
import {on} from "./messages.js"

/** @typedef {keyof Protocol.Values} Name @typedef {Partial<Protocol.Values>} Changes */

/** What the controls show: a slider's value at once, and a typed one when the host has read it. */
export const values = /** @type {Protocol.Values} */ ({})
/** What the host last said. @type {Changes} */
export const confirmed = {}
/** @type {Changes} */
let waiting = {}
/** @type {Set<Changes>} */
const travelling = new Set()
/** @type {{names: Name[] | null, notice: (name: Name) => unknown}[]} */
const watchers = []
/** Typed values that the host has yet to answer. @type {Name[]} */
let unread = []
/** @type {(() => void)[]} */
const postponed = []

/** @param {Name[] | null} names null for all @param {(name: Name) => unknown} notice */
export function watch(names, notice) {
  watchers.push({names, notice})
}

/** @param {Changes} changes */
function show(changes) {
  Object.assign(values, changes)
  for (const name of /** @type {Name[]} */ (Object.keys(changes)))
    for (const {names, notice} of watchers) if (!names || names.includes(name)) notice(name)
}

/** Changes that are known to be valid. @param {Changes} changes */
export function choose(changes) {
  request(changes)
  show(changes)
}

/** Typed changes, which only the host can read. @param {Changes} changes */
export function submit(changes) {
  unread.push(.../** @type {Name[]} */ (Object.keys(changes)))
  request(changes)
}

export const isReading = () => unread.length > 0

/** Call at once, or when what was typed has taken effect. @param {() => void} call */
export function afterReading(call) {
  isReading() ? postponed.push(call) : call()
}

/** @param {Changes} changes */
function request(changes) {
  if (("c" in changes || "N" in changes) && !("start" in changes)) delete waiting.start
  Object.assign(waiting, changes)
  if (!travelling.size) queueMicrotask(sendWaiting)
}

/** @param {string} name */
export function isUnsettled(name) {
  return name in waiting || [...travelling].some((changes) => name in changes)
}

function sendWaiting() {
  const changes = waiting
  if (!Object.keys(changes).length) return
  waiting = {}
  travelling.add(changes)
  act("set", {values: changes}, () => {
    travelling.delete(changes)
    if (!travelling.size) queueMicrotask(sendWaiting)
  })
}

beforeEachAction(sendWaiting) // an action comes after the changes made before it

on("values", (told) => {
  Object.assign(confirmed, told)
  // All at once, so that no watcher sees one setting's N beside another's network.
  show(Object.fromEntries(Object.entries(told).filter(([name]) => !isUnsettled(name))))
  unread = unread.filter(isUnsettled)
  if (!isReading()) for (const call of postponed.splice(0)) queueMicrotask(call) // after the rest of this message
})
