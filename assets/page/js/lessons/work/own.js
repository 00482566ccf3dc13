// The work of this page's student. It is kept by their browser, and sent nowhere.

import {storageOf} from "../../page/keep.js"
import {showNote} from "../../page/messages.js"
import {WorkRecord} from "./record.js"
import {KEY, Store} from "./store.js"

const storage = storageOf("localStorage")
const store = new Store(storage, location.pathname)
export const work = new WorkRecord(store)

/** @type {((erased: boolean) => void)[]} */
const watchers = []
let erasures = store.erasures
let warned = false

/** For changes that come from My work or from another tab. @param {(erased: boolean) => void} notice */
export function watchWork(notice) {
  watchers.push(notice)
}

function tellWatchers() {
  store.read()
  const erased = erasures !== store.erasures
  erasures = store.erasures
  for (const notice of watchers) notice(erased)
}

export function eraseWork() {
  store.erase()
  tellWatchers()
}

export const isKept = () => Boolean(storage) && !store.unsaved

/** Says so once, when the storage turns out to be full. */
export function warnIfUnsaved() {
  if (store.unsaved && !warned)
    showNote("This browser has no room for your work. Save it from My work before you leave.")
  warned = store.unsaved
}

/**
 * Keeps a box and a text of the record the same.
 * @param {HTMLElement} element @param {() => string} read @param {(before: string, after: string) => void} write
 * @returns {() => void} shows the text again
 */
export function bindBox(element, read, write) {
  const box = /** @type {HTMLInputElement} */ (element)
  let shown = ""
  const show = () => {
    const text = read()
    if (box.value !== text) box.value = text // which would move the caret
    shown = box.value
  }
  box.addEventListener("input", () => {
    write(shown, box.value)
    tellWatchers()
  })
  watchWork(show)
  return show
}

addEventListener("storage", ({key}) => (key === KEY || key === null) && tellWatchers())
// A tab that the browser had put to sleep has missed those events.
addEventListener("pageshow", ({persisted}) => persisted && tellWatchers())
document.addEventListener("visibilitychange", () => document.hidden || tellWatchers())
