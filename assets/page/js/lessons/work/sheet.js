// A student's work on one lesson, as the text that they hand in.

import {promptOf} from "./matching.js"

/** @typedef {import("./record.js").Entry} Entry @typedef {{heading: string, lines: string[]}} Part */

/** A step that was worked on is given as it was asked then. @param {number} number @param {Entry | undefined} entry @param {import("./record.js").Step} [step] */
function partFor(number, entry, step) {
  const {prediction, later, answer, goal, results = [], unfinished, words} = entry ?? {}
  const text = entry?.text ?? step?.text
  const lines = [
    text && `(${text})`,
    (step?.question || (prediction ?? answer) !== undefined) &&
      `My ${(step ?? entry)?.kind === "poll" ? "vote" : "prediction"}: ${prediction ?? "none"}`,
    later && `On a later try: ${later}`,
    answer && `The answer: ${answer}`,
    (step?.goal || goal) && `Goal: ${goal ? `reached ${goal}` : "not reached"}`,
    ...results,
    unfinished && "(Not all measurements had arrived.)",
    words?.trim() && `My words: ${words.trim()}`,
  ]
  return {
    heading: `${number}. ${entry?.prompt ?? (step && promptOf(step))}`,
    lines: lines.flatMap((line) => line || []),
  }
}

/**
 * @param {import("./record.js").WorkRecord} record
 * @param {import("./record.js").Lesson} lesson It has no steps if the page no longer has it.
 * @param {Date} today @returns {Part[]}
 */
export function partsOf(record, lesson, today) {
  const {words, current, earlier} = record.of(lesson)
  const date = today.toLocaleDateString("en-GB", {dateStyle: "long"})
  const parts = [
    {heading: `Plurality: ${lesson.title}`, lines: [[record.student.trim(), date].filter(Boolean).join(", ")]},
    ...lesson.steps.flatMap((step, i) => (step.kind === "text" ? [] : partFor(i + 1, current[i], step))),
  ]
  if (words.trim()) parts.push({heading: "What the lesson showed me", lines: [words.trim()]})
  if (earlier.length)
    parts.push(
      {heading: "From an earlier version of this lesson", lines: ["These steps have since been changed or removed."]},
      ...earlier.sort((a, b) => a.number - b.number).map((entry) => partFor(entry.number, entry)),
    )
  return parts
}

/** @param {Part[]} parts */
export const asText = (parts) => `${parts.map(({heading, lines}) => [heading, ...lines].join("\n")).join("\n\n")}\n`
