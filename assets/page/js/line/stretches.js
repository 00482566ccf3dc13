// The player's source while there is Python: the engine computes each stretch as it is asked for.

import {stand, withdraw} from "../page/actions.js"
import {toBase64} from "../page/bytes.js"
import {onEach} from "../page/news.js"

/** The latest question of each population. @type {Map<number, {name: string, answer: Function}>} */
const open = new Map()
let asked = 0

/** @type {import("../play/reel.js").Source} */
export function fromEngine(ask) {
  return new Promise((answer) => {
    const name = `${++asked}`
    open.set(ask.side, {name, answer})
    stand(`stretch ${ask.side}`, "stretch", {...ask, name, opinions: ask.opinions && toBase64(ask.opinions)})
  })
}

onEach("stretches", (stretch, name) => {
  for (const [side, question] of open) {
    if (question.name !== name) continue
    open.delete(side)
    withdraw(`stretch ${side}`)
    question.answer(stretch)
  }
})
