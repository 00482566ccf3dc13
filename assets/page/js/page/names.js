// What the opinions and the two crowds are called. A lesson's step may give them names of its own.

import {opinions} from "./constants.js"
import {setFlags, setTexts} from "./dom.js"

/** @type {string[]} */
let given = []
/** @type {(() => void)[]} */
const watchers = []

/** @param {number} opinion from 0 @returns {string | undefined} */
export const givenName = (opinion) => given[opinion]

/** In a sentence. @param {number} opinion */
export const nameOf = (opinion) => given[opinion] ?? opinions[opinion].name

/** On a plot. @param {number} opinion */
export const labelOf = (opinion) => given[opinion] ?? `${opinion + 1}`

/** @param {string} name */
export const capitalised = (name) => name.replace(/^./u, (first) => first.toUpperCase())

/** @param {() => void} notice */
export function watchNames(notice) {
  watchers.push(notice)
}

/** @param {string[]} ofOpinions @param {string[]} ofCrowds */
export function useNames(ofOpinions, ofCrowds) {
  setTexts({crowd_name: ofCrowds[0] ?? "", crowd_name2: ofCrowds[1] ?? ""})
  setFlags({named: ofCrowds.length > 0})
  if (JSON.stringify(ofOpinions) === JSON.stringify(given)) return
  given = ofOpinions
  for (const notice of watchers) notice()
}
