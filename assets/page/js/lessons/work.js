// What a student has predicted, found and written. It is kept by their browser, and sent nowhere.

import {keep, kept} from "../page/keep.js"

/**
 * @typedef {import("./card.js").Lesson} Lesson
 * @typedef {{prediction?: string, answer?: string, results?: string[], goal?: string, converted?: number,
 *   words?: string}} Entry
 * @typedef {{name: string, lessons: Record<string, Record<string, Entry>>}} Work
 */

/** @returns {Work} */
const blank = () => ({name: "", lessons: {}})
/** All that there is, where the browser stores nothing. */
let inMemory = blank()

/** Another tab may have added to it. */
const read = () => kept("work", inMemory, "localStorage")

/** @param {Work} work */
function write(work) {
  inMemory = work
  keep("work", work, "localStorage")
}

/** A step that has been rewritten starts empty. Number 0 is the lesson as a whole. @param {Lesson} lesson @param {number} number */
function keyOf({steps}, number) {
  const step = steps[number - 1]
  return step ? `${number} ${step.question || step.task}` : ""
}

/** @param {Lesson} lesson @param {number} number @returns {Entry} */
export function entryOf(lesson, number) {
  return read().lessons[`/${lesson.name}`]?.[keyOf(lesson, number)] ?? {}
}

/** @param {Lesson} lesson @param {number} number @param {Entry} changes */
export function record(lesson, number, changes) {
  const [work, before] = [read(), entryOf(lesson, number)]
  const after = {...before, ...changes}
  if (JSON.stringify(after) === JSON.stringify(before)) return
  work.lessons[`/${lesson.name}`] = {...work.lessons[`/${lesson.name}`], [keyOf(lesson, number)]: after}
  write(work)
}

/** @param {Lesson} lesson */
export const hasWork = (lesson) => `/${lesson.name}` in read().lessons

export const studentName = () => read().name

/** @param {string} name */
export const sign = (name) => write({...read(), name})

export const eraseWork = () => write(blank())
