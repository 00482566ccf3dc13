// The player's source while there is Python: the engine computes each batch as it is asked for.

import {stand, withdraw} from "../page/actions.js"
import {toBase64} from "../page/bytes.js"
import {onEach} from "../page/messages.js"

/** The latest question of each population. @type {Map<number, {name: string, answer: Function}>} */
const open = new Map()
let asked = 0

/** @type {import("../play/playback.js").Source} */
export function fromEngine({setting, live, counts: _, opinions, ...ask}) {
  return new Promise((answer) => {
    const name = `${++asked}`
    open.set(ask.side, {name, answer})
    stand(`frames ${ask.side}`, "get-frames", {
      ...ask,
      name,
      setting: {...setting, ...live},
      opinions: opinions && toBase64(opinions),
    })
  })
}

onEach("batches", (batch, name) => {
  for (const [side, question] of open) {
    if (question.name !== name) continue
    open.delete(side)
    withdraw(`frames ${side}`)
    question.answer(batch)
  }
})
