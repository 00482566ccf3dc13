// Which entry of a student's work belongs to which step, when the lesson may have been edited since.

/**
 * @typedef {import("./record.js").Entry} Entry
 * @typedef {Pick<Protocol.LessonStep, "kind" | "text" | "question" | "task" | "choices" | "answer" | "goal" | "measures">} Step
 */

const MOST_TYPOS = 12 // characters

/** @param {Step} step */
export const promptOf = (step) => step.question || step.task

/** The fewest insertions, deletions and replacements that turn one text into the other. @param {string} a @param {string} b */
function editDistance(a, b) {
  let row = Array.from({length: b.length + 1}, (_, j) => j)
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < b.length; j++) next.push(Math.min(row[j + 1] + 1, next[j] + 1, row[j] + Number(a[i] !== b[j])))
    row = next
  }
  return row[b.length]
}

/** Another number is never taken for a typo. @param {string} a @param {string} b @param {number} most characters */
function differByTypos(a, b, most) {
  if (a === b) return true
  if (Math.abs(a.length - b.length) > most || `${a.match(/\d+/g)}` !== `${b.match(/\d+/g)}`) return false
  return editDistance(a.toLowerCase(), b.toLowerCase()) <= most
}

/** @param {string} a @param {string} b */
export const arePromptsAlike = (a, b) => differByTypos(a, b, Math.min(MOST_TYPOS, Math.max(4, a.length / 6)))

/** The place that a choice has in the step now, or -1. @param {Step} step @param {Entry} entry @param {string} choice */
export function placeOfChoice({choices}, entry, choice) {
  if (choices.includes(choice)) return choices.indexOf(choice)
  return choices.findIndex((each) => !entry.choices?.includes(each) && differByTypos(choice, each, choice.length / 4))
}

/** Whether the step is the one that was worked on, but for typos. @param {Step} step @param {Entry} entry */
function isSame(step, entry) {
  const prompt = promptOf(step)
  return (
    arePromptsAlike(entry.prompt, prompt) &&
    !entry.lookalikes?.some((other) => other.prompt === prompt && other.text === step.text) &&
    (entry.prediction === undefined || placeOfChoice(step, entry, entry.prediction) >= 0) &&
    (entry.answer === undefined || (step.answer >= 0 && placeOfChoice(step, entry, entry.answer) === step.answer))
  )
}

/**
 * The entry of each step, if it has one. No entry belongs to two steps, and the closest pairs are made first.
 * @param {Step[]} steps @param {Entry[]} entries @returns {(Entry | undefined)[]}
 */
export function match(steps, entries) {
  const pairs = steps.flatMap((step, i) =>
    entries
      .filter((entry) => isSame(step, entry))
      .map((entry) => {
        const cost =
          4 * Number(entry.prompt !== promptOf(step)) +
          2 * Number(entry.text !== step.text) +
          Number(entry.number !== i + 1)
        return {i, entry, cost}
      }),
  )
  /** @type {(Entry | undefined)[]} */
  const found = steps.map(() => undefined)
  for (const {i, entry} of pairs.sort((a, b) => a.cost - b.cost)) if (!found.includes(entry)) found[i] ??= entry
  return found
}
