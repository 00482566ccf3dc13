// The page's copy of dashboard/state.py, and all that the page says to its host.
// One change is on its way at a time, and newer values replace waiting ones, so a drag leaves no backlog.

import {on} from "./news.js"

/** @typedef {Record<string, any>} Values */

/** What the controls show: a slider's value at once, and a typed one when the host has read it. @type {Values} */
export const values = {}
/** @type {Values} */
const confirmed = {}
/** @type {Values} */
let waiting = {}
/** @type {Map<number, Values>} */
const travelling = new Map()
/** @type {Message[]} */
const outgoing = []
/** @type {((messages: Message[]) => void) | null} */
let host = null
/** @type {{names: string[] | null, notice: (name: string) => unknown}[]} */
const watchers = []
let sets = 0

/** @param {string[] | null} names null for all @param {(name: string) => unknown} notice */
export function watch(names, notice) {
  watchers.push({names, notice})
}

/** @param {Values} changes */
function show(changes) {
  Object.assign(values, changes)
  for (const name in changes) for (const {names, notice} of watchers) if (!names || names.includes(name)) notice(name)
}

/** Changes that are known to be valid. @param {Values} changes */
export function choose(changes) {
  request(changes)
  show(changes)
}

/** Changes that only the host can read. @param {Values} changes */
export function request(changes) {
  if (("c" in changes || "N" in changes) && !("start" in changes)) delete waiting.start
  Object.assign(waiting, changes)
  if (!travelling.size) queueMicrotask(() => send(true))
}

/** An action comes after the changes made before it. @param {string} action @param {object} [details] */
export function act(action, details = {}) {
  queueWaiting()
  outgoing.push({do: action, ...details})
  queueMicrotask(send)
}

/** @param {string} name */
export function isUnsettled(name) {
  return name in waiting || [...travelling.values()].some((changes) => name in changes)
}

/** A host that takes over from a lost one is first given the settings. @param {typeof host} next */
export function useHost(next) {
  if (next && sets) {
    const again = [confirmed, ...travelling.values()]
    travelling.clear()
    outgoing.splice(0, Infinity, ...again.map(numbered), ...outgoing.filter((message) => message.do !== "set"))
  }
  host = next
  send(true)
}

/** @param {Values} changes @returns {Message} */
function numbered(changes) {
  travelling.set(++sets, changes)
  return {do: "set", values: changes, number: sets}
}

function queueWaiting() {
  if (Object.keys(waiting).length) outgoing.push(numbered(waiting))
  waiting = {}
}

/** @param {boolean} [changesToo] */
function send(changesToo) {
  if (!host) return
  if (changesToo) queueWaiting()
  if (outgoing.length) host(outgoing.splice(0))
}

on("settled", (number) => {
  for (const sent of travelling.keys()) if (sent <= number) travelling.delete(sent)
  if (!travelling.size) queueMicrotask(() => send(true))
})

on("value", (value, name) => {
  confirmed[name] = value
  if (!isUnsettled(name)) show({[name]: value})
})
