// A student's work in the browser's storage, which all tabs share. It is read afresh for each change, so that no
// tab writes over what another has added.

import {merge} from "./merging.js"
import {fromOldWork, isOldKey} from "./migration.js"

/**
 * @typedef {import("./record.js").Work} Work
 * @typedef {Pick<Storage, "getItem" | "setItem" | "removeItem" | "key" | "length">} KeyValues
 */

// A later form must take another key, because handouts of this release will stay in use beside it.
const VERSION = 2
export const KEY = `plurality.work-${VERSION}`

/** @returns {Work} */
const blank = () => ({version: VERSION, id: "", student: "", lessons: [], imported: {}})

/** Null if it is damaged. @param {string} text @returns {Work | null} */
function parse(text) {
  try {
    const work = {...blank(), ...JSON.parse(text)}
    const whole = work.lessons.every((/** @type {any} */ {entries}) =>
      entries.every((/** @type {any} */ {prompt, attempt}) => typeof prompt === "string" && attempt),
    )
    return whole && work.version === VERSION ? work : null
  } catch {
    return null
  }
}

export class Store {
  /** Whether the latest change is held only by this page, because the browser refused to store it. */
  unsaved = false
  /** How often the work has been erased since the page opened, in any tab. */
  erasures = 0
  #work = blank()
  /** What the storage held when `#work` was last read or written. @type {string | null} */
  #text = null
  #storage

  /** @param {KeyValues | null} storage null where the page may store nothing @param {string} [path] of a handout */
  constructor(storage, path = "") {
    this.#storage = storage
    // The old keys stay, for the old handouts that still use them. This handout's own has the student's name.
    const own = (/** @type {string} */ key) => Number(key === `${path}.work`)
    for (const key of this.#keys().sort((a, b) => own(b) - own(a))) {
      const text = (isOldKey(key) && storage?.getItem(key)) || ""
      const old = text !== this.read().imported[key] && fromOldWork(text)
      if (!old) continue
      this.change((work) => {
        merge(work, old)
        work.imported[key] = text
      })
    }
  }

  read() {
    const text = this.#storage?.getItem(KEY) ?? null
    if (text === this.#text) return this.#work
    const [ours, stored] = [this.#work, (text && parse(text)) || blank()]
    const erased = this.#text !== null && stored.id !== parse(this.#text)?.id
    if (erased) [this.erasures, this.unsaved] = [this.erasures + 1, false]
    if (this.unsaved) merge(stored, ours)
    ;[this.#work, this.#text] = [stored, text]
    return stored
  }

  /** @param {(work: Work) => unknown} edit */
  change(edit) {
    const work = this.read()
    edit(work)
    work.id ||= crypto.getRandomValues(new Uint32Array(2)).join("-")
    const text = JSON.stringify(work)
    if (!this.#storage || text === this.#text) return
    try {
      if (this.#text && !parse(this.#text)) this.#storage.setItem(`${KEY}-damaged`, this.#text)
      this.#storage.setItem(KEY, text)
      ;[this.#text, this.unsaved] = [text, false]
    } catch {
      this.unsaved = true
    }
  }

  /** With all that earlier releases stored. */
  erase() {
    for (const key of this.#keys())
      if (key.startsWith(KEY) || (isOldKey(key) && fromOldWork(this.#storage?.getItem(key) ?? "")))
        this.#storage?.removeItem(key)
    ;[this.#work, this.#text, this.unsaved] = [blank(), null, false]
    this.erasures++
  }

  #keys() {
    return Array.from({length: this.#storage?.length ?? 0}, (_, i) => this.#storage?.key(i) ?? "")
  }
}
