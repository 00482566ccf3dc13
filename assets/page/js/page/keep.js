// What a tab keeps across a reload. A browser may refuse to store anything, and the page then does without.

import {framed} from "./constants.js"

// Handouts on one disk would otherwise share their answers.
const SITE = location.protocol === "file:" ? location.pathname : "plurality"

export function randomName() {
  return crypto.getRandomValues(new BigUint64Array(2)).join("")
}

/** @typedef {"sessionStorage" | "localStorage"} Store The second is shared by all tabs. */

/** @template T @param {string} name @param {T} otherwise @param {Store} [store] @returns {T} */
export function kept(name, otherwise, store = "sessionStorage") {
  if (framed) return otherwise
  try {
    return JSON.parse(window[store].getItem(`${SITE}.${name}`) ?? "null") ?? otherwise
  } catch {
    return otherwise
  }
}

/** @param {string} name @param {unknown} value @param {Store} [store] @returns {boolean} whether it was stored */
export function keep(name, value, store = "sessionStorage") {
  if (framed) return true
  try {
    window[store].removeItem(`${SITE}.${name}`)
    window[store].setItem(`${SITE}.${name}`, JSON.stringify(value))
    return true
  } catch {
    return false
  }
}
