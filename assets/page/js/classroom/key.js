// The teacher's key. It leaves the address at once, and this browser keeps it, so that she still leads from any of
// her pages.

import {keep, kept} from "../page/keep.js"

function takeFromLink() {
  const address = new URL(location.href)
  const given = [...address.searchParams].findLast(([name]) => /^(amp;)?key$/i.test(name))
  if (!given) return ""
  address.searchParams.delete(given[0])
  history.replaceState(history.state, "", address)
  return given[1].trim()
}

// Until the server has accepted it, only this tab keeps it: a wrong link must not replace the right key.
const fromLink = takeFromLink() || kept("unchecked key", "")
if (fromLink) keep("unchecked key", fromLink)

export const keyIsFromLink = Boolean(fromLink)
let untried = [...new Set([fromLink, kept("key", "", "localStorage")])].filter(Boolean)

/** Those that may be right, with the one in use first. */
export const keys = () => untried

/** @returns {boolean} whether the browser could keep it */
export function acceptKey() {
  untried = untried.slice(0, 1)
  keep("unchecked key", "")
  return keep("key", untried[0], "localStorage")
}

/** Another tab may have been given a newer key meanwhile, which is then the next to try. @param {string} wrong */
export function rejectKey(wrong) {
  const stored = kept("key", "", "localStorage")
  if (stored === wrong) keep("key", "", "localStorage")
  keep("unchecked key", "")
  untried = stored && stored !== wrong ? [stored] : []
}
