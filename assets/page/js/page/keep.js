// What a tab keeps across a reload. A browser may refuse to store anything, and the page then does without.

// Handouts on one disk would otherwise share their answers.
const SITE = location.protocol === "file:" ? location.pathname : "plurality"

/** @typedef {"sessionStorage" | "localStorage"} Store The second is shared by all tabs. */

/** @template T @param {string} name @param {T} otherwise @param {Store} [store] @returns {T} */
export function kept(name, otherwise, store = "sessionStorage") {
  try {
    return JSON.parse(window[store].getItem(`${SITE}.${name}`) ?? "null") ?? otherwise
  } catch {
    return otherwise
  }
}

/** @param {string} name @param {unknown} value @param {Store} [store] @returns {boolean} whether it was stored */
export function keep(name, value, store = "sessionStorage") {
  try {
    window[store].removeItem(`${SITE}.${name}`)
    window[store].setItem(`${SITE}.${name}`, JSON.stringify(value))
    return true
  } catch {
    return false
  }
}
