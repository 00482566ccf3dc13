// What a tab keeps across a reload. A browser may refuse to store anything, and the page then does without.

/** @template T @param {string} name @param {T} otherwise @returns {T} */
export function kept(name, otherwise) {
  try {
    return JSON.parse(sessionStorage.getItem(`plurality.${name}`) ?? "null") ?? otherwise
  } catch {
    return otherwise
  }
}

/** @param {string} name @param {unknown} value @returns {boolean} whether it was stored */
export function keep(name, value) {
  try {
    sessionStorage.removeItem(`plurality.${name}`)
    sessionStorage.setItem(`plurality.${name}`, JSON.stringify(value))
    return true
  } catch {
    return false
  }
}
