// What a tab keeps across a reload. A browser may refuse to store anything, and the page then does without.

import {framed} from "./constants.js"

// All files share one storage, but two handouts that are opened in one tab must not share their pins.
const SITE = location.protocol === "file:" ? location.pathname : "plurality"

export function randomName() {
  return crypto.getRandomValues(new BigUint64Array(2)).join("")
}

/** @typedef {"sessionStorage" | "localStorage"} Store The second is shared by all tabs. */

/** Null where the page may not use it. @param {Store} store */
export function storageOf(store) {
  try {
    return framed ? null : window[store]
  } catch {
    return null
  }
}

/** @template T @param {string} name @param {T} otherwise @param {Store} [store] @returns {T} */
export function kept(name, otherwise, store = "sessionStorage") {
  try {
    return JSON.parse(storageOf(store)?.getItem(`${SITE}.${name}`) ?? "null") ?? otherwise
  } catch {
    return otherwise
  }
}

/**
 * If there is no room for the value, the one that it was to replace is gone too, and so cannot be taken for it.
 * @param {string} name @param {unknown} value @param {Store} [store] @returns {boolean} whether it was stored
 */
export function keep(name, value, store = "sessionStorage") {
  const storage = storageOf(store)
  try {
    storage?.setItem(`${SITE}.${name}`, JSON.stringify(value))
    return framed || Boolean(storage)
  } catch {
    storage?.removeItem(`${SITE}.${name}`)
    return false
  }
}
