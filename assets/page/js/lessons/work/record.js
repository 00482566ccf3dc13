// The one record of what a student has predicted, found and written. The lesson's card and My work are both drawn
// from it. It knows nothing of the page.

import {arePromptsAlike, match, placeOfChoice, promptOf} from "./matching.js"
import {afterTyping} from "./merging.js"

/**
 * @typedef {import("./matching.js").Step} Step
 * @typedef {{name: string, title: string, steps: Step[]}} Lesson
 *
 * @typedef {object} Entry The work on one step. Choices are held by their words, never by their places.
 * @property {number} number The step's place when it was first worked on. The next five are as they were then, too.
 * @property {string} prompt Its question or task.
 * @property {Step["kind"]} [kind]
 * @property {string} [text]
 * @property {string[]} [choices]
 * @property {{prompt: string, text: string}[]} [lookalikes] Other steps, which must not be taken for this one.
 * @property {string} [prediction] The first choice, unless the answer had been seen. In a class, the final vote.
 * @property {string} [later] The latest choice that was made after that.
 * @property {string} [answer] Once it has been seen.
 * @property {string[]} [results]
 * @property {boolean} [unfinished] Some results are missing.
 * @property {string} [goal] How it was reached, at best.
 * @property {number} [converted] With how many conversions that was.
 * @property {string} [words]
 * @property {{choice?: string, open?: boolean, converted?: number}} attempt Since the lesson was last started.
 *
 * @typedef {{name: string, title: string, words: string, place?: {number: number, prompt: string}, entries: Entry[]}} LessonWork
 * @typedef {{version: number, id: string, student: string, lessons: LessonWork[], imported: Record<string, string>}} Work
 *   The `id` changes only with an erasure. `imported` has each text of release 0.5.0 as it was when last read.
 */

/** @param {Entry} entry */
export const hasWork = ({prediction, answer, results, goal, words}) =>
  Boolean(prediction ?? answer) || Boolean(results?.length || goal || words?.trim())

export class WorkRecord {
  #store

  /** @param {import("./store.js").Store} store */
  constructor(store) {
    this.#store = store
  }

  get student() {
    return this.#store.read().student
  }

  /** Those in which there is work, whether or not the page has them. */
  get lessons() {
    return this.#store.read().lessons.filter(({words, entries}) => words.trim() || entries.some(hasWork))
  }

  /** The entry of each step, and the entries of steps that have gone. @param {Lesson} lesson */
  of(lesson) {
    const {words = "", entries = [], place} = this.#store.read().lessons.find(({name}) => name === lesson.name) ?? {}
    const current = match(lesson.steps, entries)
    return {words, place, current, earlier: entries.filter((entry) => !current.includes(entry) && hasWork(entry))}
  }

  /** How a step stands in this attempt. @param {Lesson} lesson @param {number} number */
  progress(lesson, number) {
    const entry = this.of(lesson).current[number - 1]
    const {choice, open = false, converted = null} = entry?.attempt ?? {}
    const place = entry && open && choice !== undefined ? placeOfChoice(lesson.steps[number - 1], entry, choice) : -1
    return {choice: place < 0 ? null : place, open, converted}
  }

  /** The step at which the student last was, or null. @param {Lesson} lesson */
  lastStep(lesson) {
    const {place} = this.of(lesson)
    if (!place) return null
    const entry = {...place, attempt: {}}
    return match(lesson.steps, [entry]).indexOf(entry) + 1 || Math.min(place.number, lesson.steps.length)
  }

  /** The steps whose measurements were shown, but did not all arrive. @param {Lesson} lesson */
  unmeasured(lesson) {
    return this.of(lesson).current.flatMap((entry, i) => (entry?.unfinished && lesson.steps[i].measures ? i + 1 : []))
  }

  /** @param {Lesson} lesson @param {number} number */
  visit(lesson, number) {
    this.#changeLesson(lesson, (own) => {
      own.place = {number, prompt: promptOf(lesson.steps[number - 1])}
    })
  }

  /** @param {Lesson} lesson @param {number} number @param {number} choice @param {boolean} [changesVote] in a class */
  predict(lesson, number, choice, changesVote = false) {
    this.#changeStep(lesson, number, (entry, {choices}) => {
      const isFirst = entry.answer === undefined && !entry.later && (entry.prediction === undefined || changesVote)
      entry[isFirst ? "prediction" : "later"] = entry.attempt.choice = choices[choice]
    })
    this.visit(lesson, number)
  }

  /** The answer or the explanation is shown. @param {Lesson} lesson @param {number} number */
  open(lesson, number) {
    this.#changeStep(lesson, number, (entry, {choices, answer, measures}) => {
      entry.attempt.open = true
      entry.answer ??= choices[answer]
      if (measures && !entry.results?.length) entry.unfinished = true
    })
  }

  /** Results are kept only for a step that is waiting for them. @param {Lesson} lesson @param {number} number @param {string[]} lines */
  measure(lesson, number, lines) {
    if (!this.of(lesson).current[number - 1]?.unfinished) return
    this.#changeStep(lesson, number, (entry) => Object.assign(entry, {results: lines, unfinished: undefined}))
  }

  /** @param {Lesson} lesson @param {number} number @param {number} converted @param {string} how */
  reach(lesson, number, converted, how) {
    this.#changeStep(lesson, number, (entry) => {
      entry.attempt.converted = Math.min(converted, entry.attempt.converted ?? converted)
      if (converted < (entry.converted ?? Infinity)) Object.assign(entry, {goal: how, converted})
    })
    this.visit(lesson, number)
  }

  /** Number 0 is the lesson as a whole. @param {Lesson} lesson @param {number} number */
  words(lesson, number) {
    const {words, current} = this.of(lesson)
    return number ? (current[number - 1]?.words ?? "") : words
  }

  /** A box that showed `before` now shows `after`. @param {Lesson} lesson @param {number} number @param {string} before @param {string} after */
  write(lesson, number, before, after) {
    const edit = (/** @type {{words?: string}} */ holder) => {
      holder.words = afterTyping(holder.words ?? "", before, after)
    }
    if (!number) return this.#changeLesson(lesson, edit)
    this.#changeStep(lesson, number, edit)
    this.visit(lesson, number)
  }

  /** @param {string} before @param {string} after */
  sign(before, after) {
    this.#store.change((work) => {
      work.student = afterTyping(work.student, before, after)
    })
  }

  /** Every question is asked again. First predictions, goals and words stay. @param {Lesson} lesson */
  startAgain(lesson) {
    this.#changeLesson(lesson, (own) => {
      own.place = undefined
      for (const entry of own.entries) entry.attempt = {}
    })
  }

  /** @param {Lesson} lesson @param {(own: LessonWork) => unknown} edit */
  #changeLesson({name, title}, edit) {
    this.#store.change(({lessons}) => {
      const own = lessons.find((each) => each.name === name) ?? {name, title, words: "", entries: []}
      if (!lessons.includes(own)) lessons.push(own)
      own.title = title
      edit(own)
    })
  }

  /** @param {Lesson} lesson @param {number} number @param {(entry: Entry, step: Step) => unknown} edit */
  #changeStep(lesson, number, edit) {
    const step = lesson.steps[number - 1]
    this.#changeLesson(lesson, (own) => {
      const entry = match(lesson.steps, own.entries)[number - 1] ?? newEntry(lesson, number)
      if (!own.entries.includes(entry)) own.entries.push(entry)
      own.place ??= {number, prompt: promptOf(step)}
      edit(entry, step)
    })
  }
}

/** @param {Lesson} lesson @param {number} number @returns {Entry} */
function newEntry({steps}, number) {
  const asked = steps.map((step) => ({prompt: promptOf(step), text: step.text}))
  const {prompt, text} = asked[number - 1]
  const lookalikes = asked.filter(
    (other) => arePromptsAlike(prompt, other.prompt) && (other.prompt !== prompt || other.text !== text),
  )
  const {kind, choices} = steps[number - 1]
  return {number, prompt, kind, text, choices, lookalikes, attempt: {}}
}
