// Reads the work that release 0.5.0 stored: {name, lessons: {"/LESSON": {"NUMBER QUESTION": {…}, "": {words}}}}.

/** @typedef {import("./record.js").Work} Work @typedef {import("./record.js").Entry} Entry */

/** A served page had one key, and a handout had one for each path that it was opened from. @param {string} key */
export const isOldKey = (key) => /^(plurality|\/.*)\.work$/.test(key)

/** @param {string} key @param {Record<string, any>} old @returns {Entry} */
function entryFrom(key, {prediction, answer, results, goal, converted, words}) {
  const [, number, prompt] = key.match(/^(\d+) (.*)$/s) ?? ["", "0", key]
  const open = [answer, results, goal].some((each) => each !== undefined)
  const lines = results?.filter((/** @type {string} */ line) => line !== "Measuring…")
  const entry = {
    ...{number: Number(number), prompt, prediction, answer, goal, converted, words},
    results: lines,
    unfinished: lines?.length < results?.length || undefined,
    attempt: {choice: prediction, open, converted},
  }
  return JSON.parse(JSON.stringify(entry)) // which leaves out what is undefined
}

/** Null for a text of any other form, as all files share one storage. @param {string} stored @returns {Pick<Work, "student" | "lessons"> | null} */
export function fromOldWork(stored) {
  try {
    const {name, lessons} = JSON.parse(stored)
    if (typeof name !== "string") return null
    const converted = Object.entries(lessons).map(([key, {"": closing, ...steps}]) => {
      const entries = Object.entries(steps).map(([step, old]) => entryFrom(step, /** @type {object} */ (old)))
      const [last] = entries.sort((a, b) => a.number - b.number).slice(-1)
      const place = last && {number: last.number, prompt: last.prompt}
      return {name: key.slice(1), title: key.slice(1), words: closing?.words ?? "", place, entries}
    })
    return {student: name, lessons: converted}
  } catch {
    return null
  }
}
