// The teacher's bar. It is projected, so it never shows the key, nor a tally before Reveal.

import {showClassTimes} from "../live/ecdf.js"
import {act} from "../page/actions.js"
import {all, onClick, one, setFlags, setText, setTexts} from "../page/dom.js"
import {keep, kept} from "../page/keep.js"
import {on} from "../page/news.js"
import {choose} from "../page/state.js"

/** The key leaves the address at once, and stays with this tab alone. */
function takeKey() {
  const address = new URL(location.href)
  const given = [...address.searchParams].findLast(([name]) => /^(amp;)?key$/i.test(name))
  if (!given) return {key: kept("key", ""), fresh: false}
  address.searchParams.delete(given[0])
  history.replaceState(history.state, "", address)
  keep("key", given[1].trim())
  return {key: given[1].trim(), fresh: true}
}

const taken = takeKey()
export const key = taken.key
let [racing, leading] = [false, true]

let sending = 0

/**
 * The bar says so while one of these is slow to arrive.
 * @template {"lead" | "reveal" | "release" | "race" | "tallies"} Name
 * @param {Name} name @param {Omit<Message.Actions[Name], "key">} details
 */
export function lead(name, details) {
  setFlags({sending: ++sending > 0})
  act(name, /** @type {Message.Actions[Name]} */ ({...details, key}), () => setFlags({sending: --sending > 0}))
}

/** @param {Message.Classroom} news @param {Message.Desk} desk */
export function showDesk(news, {joined, answered, runners, times}) {
  ;[racing, leading] = [Boolean(news.race), news.leading]
  setFlags({released: !leading})
  setTexts({
    joined: `${joined} joined`,
    answered: `${answered} answered`,
    landed: `${times.length} of ${runners} have agreed.`,
  })
  setText(one("#race"), racing ? "End the runs" : "Everyone run one")
  setText(one("#release"), leading ? "Let them explore" : "Call them back")
  showClassTimes(racing ? {times, runners} : null)
}

on("invitation", ({link, qr}) => {
  setTexts({address: link.replace(/^http:\/\/|\/dashboard$/g, "")})
  for (const image of all("img.qr")) image.setAttribute("src", qr)
  if (taken.fresh) choose({present: true})
  taken.fresh = false
})

setFlags({inviting: kept("inviting", true)})
onClick("#put-away", () => {
  keep("inviting", false)
  setFlags({inviting: false})
})
onClick("#reveal", () => lead("reveal", {}))
onClick("#race", () => lead("race", {running: !racing}))
onClick("#release", () => lead("release", {released: leading}))
onClick("#tallies", () => lead("tallies", {}))
onClick("#invite", () => /** @type {HTMLDialogElement} */ (one("#invitation")).showModal())
