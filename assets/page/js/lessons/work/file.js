// The file that a student hands in: their work as text, and again as a block of data for `plurality collect`.
// The block is in base64, which no mail program or editor alters. dashboard/teaching/homework/block.py reads it.

import {promptOf} from "./matching.js"
import {asText, partsOf} from "./sheet.js"

/** @typedef {import("./record.js").Entry} Entry @typedef {import("./record.js").Step} Step */

const FORMAT = 2
const LINE = 64 // characters, which is too few to be wrapped

/** Of the letters and digits that survive any encoding. It shows whether the text was edited. @param {string} text */
const checksumOf = (text) =>
  (text.match(/[A-Za-z0-9]/g) ?? []).reduce((sum, letter) => (31 * sum + letter.charCodeAt(0)) % 1_000_000_007, 0)

/** @param {number} number @param {Entry | undefined} entry @param {Step} [step] none if it has gone */
function answerOf(number, entry, step) {
  return {
    step: number,
    question: entry?.prompt ?? (step && promptOf(step)),
    text: entry?.text ?? step?.text ?? "",
    prediction: entry?.prediction ?? "",
    later: entry?.later ?? "",
    answer: entry?.answer ?? "",
    goal: entry?.goal ? `reached ${entry.goal}` : step?.goal ? "not reached" : "",
    words: entry?.words?.trim() ?? "",
    earlier: !step,
  }
}

/** @param {import("./record.js").WorkRecord} record @param {import("./record.js").Lesson} lesson @param {Date} today */
export function homeworkFile(record, lesson, today) {
  const [{words, current, earlier}, student] = [record.of(lesson), record.student.trim()]
  const readable = asText(partsOf(record, lesson, today))
  const data = {
    student,
    date: new Date(today.getTime() - 60_000 * today.getTimezoneOffset()).toISOString().slice(0, 10),
    title: lesson.title,
    words: words.trim(),
    answers: [
      ...lesson.steps.flatMap((step, i) => (step.kind === "text" ? [] : answerOf(i + 1, current[i], step))),
      ...earlier.map((entry) => answerOf(entry.number, entry)),
    ],
    checksum: checksumOf(readable),
  }
  const bytes = new TextEncoder().encode(JSON.stringify(data))
  const encoded = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""))
  const block = [
    `[Plurality data, format ${FORMAT}. Your teacher needs these lines.]`,
    ...(encoded.match(new RegExp(`.{1,${LINE}}`, "g")) ?? []),
    "[End of Plurality data]",
  ]
  const owner = (student.normalize().match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join("-")
  return {
    name: `${["plurality", lesson.name || "work", [...owner].slice(0, 40).join("")].filter(Boolean).join("-")}.txt`,
    text: `\ufeff${readable}\n${block.join("\n")}\n`.replaceAll("\n", "\r\n"), // as Notepad likes it
  }
}
