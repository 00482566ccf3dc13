// Joins two versions of a student's work, so that no word and no first prediction of either is lost.

/** @typedef {import("./record.js").Work} Work @typedef {import("./record.js").Entry} Entry */

/** @param {string} [ours] @param {string} [theirs] */
function bothTexts(ours = "", theirs = "") {
  if (ours.includes(theirs)) return ours
  return theirs.includes(ours) ? theirs : `${ours}\n${theirs}`
}

/**
 * The text after a student has changed a box from `before` to `after`. If another tab has changed the stored
 * text meanwhile, that text stays, and what was typed is added to it.
 * @param {string} stored @param {string} before @param {string} after
 */
export function afterTyping(stored, before, after) {
  if (stored === before || stored === after) return after
  const shorter = Math.min(before.length, after.length)
  let [start, end] = [0, 0]
  while (start < shorter && before[start] === after[start]) start++
  while (start + end < shorter && before.at(-1 - end) === after.at(-1 - end)) end++
  return stored + after.slice(start, after.length - end)
}

/** @param {Entry} a @param {Entry} b */
function agree(a, b) {
  const fields = /** @type {const} */ (["number", "prompt", "text", "prediction", "answer"])
  return fields.every((field) => a[field] === undefined || b[field] === undefined || a[field] === b[field])
}

/** Adds to `work` all that only `other` has. @param {Work} work @param {Pick<Work, "student" | "lessons">} other */
export function merge(work, other) {
  work.student ||= other.student
  for (const theirs of other.lessons) {
    const ours = work.lessons.find(({name}) => name === theirs.name)
    if (!ours) {
      work.lessons.push(theirs)
      continue
    }
    ours.words = bothTexts(ours.words, theirs.words)
    for (const entry of theirs.entries) {
      const twin = ours.entries.find((each) => agree(each, entry))
      if (twin) Object.assign(twin, {...entry, ...twin, words: bothTexts(twin.words, entry.words)})
      else ours.entries.push(entry)
    }
  }
}
