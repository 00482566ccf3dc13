// The player's source while there is a server: the engine computes each stretch as it is asked for.

import {toBase64} from "../page/bytes.js"
import {on} from "../page/news.js"
import {act} from "../page/state.js"

/** The latest question of each population. @type {Map<number, {name: string, message: object, answer: Function}>} */
const open = new Map()
let asked = 0
let joined = false

/** @type {import("../play/reel.js").Source} */
export function fromServer(ask) {
  return new Promise((answer) => {
    const name = `${++asked}`
    const message = {...ask, name, opinions: ask.opinions && toBase64(ask.opinions)}
    open.set(ask.side, {name, message, answer})
    if (joined) act("stretch", message)
  })
}

on("stretch", (stretch, name) => {
  for (const [side, question] of open) {
    if (question.name !== name) continue
    open.delete(side)
    question.answer(stretch)
  }
})

on("joined", () => {
  joined = true
  for (const {message} of open.values()) act("stretch", message)
})
