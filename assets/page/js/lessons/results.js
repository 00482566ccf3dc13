// The measured answers of steps. The server measures the step on screen unasked, and is asked for those that the
// student left before their numbers came. See dashboard/teaching/lessons/guide.py.

import {stand} from "../page/actions.js"
import {on} from "../page/messages.js"
import {values} from "../page/state.js"
import {lessonNamed, lessons} from "./library.js"
import {work} from "./work/own.js"

/** A step of a lesson that has been replaced is another object, and so has none. @type {WeakMap<object, Protocol.Measured>} */
const byStep = new WeakMap()
/** @type {(() => void)[]} */
const watchers = []
let asked = "[]"

/** @param {Protocol.LessonStep | undefined} step */
export const resultsOf = (step) => (step && byStep.get(step)) ?? null

/** @param {() => void} notice */
export function watchResults(notice) {
  watchers.push(notice)
}

/** Puts into the student's work the results that it lacks, and asks for those that the page does not have. */
export function fillInResults() {
  const steps = []
  for (const lesson of lessons())
    for (const step of work.unmeasured(lesson)) {
      const found = resultsOf(lesson.steps[step - 1])
      const onScreen = lesson.name === values.lesson && step === values.step && !values.veiled
      if (found?.done) work.measure(lesson, step, found.lines)
      else if (!onScreen) steps.push({lesson: lesson.name, step})
    }
  if (JSON.stringify(steps) !== asked) stand("measure", "measure", {steps})
  asked = JSON.stringify(steps)
}

/** @param {Protocol.Measured[]} latest */
function take(latest) {
  for (const measured of latest) {
    const step = measured && lessonNamed(measured.lesson)?.steps[measured.step - 1]
    if (step) byStep.set(step, measured)
  }
  fillInResults()
  for (const notice of watchers) notice()
}

on("lessons", () => {
  asked = "" // the server forgets what was asked of a lesson that it has replaced
  queueMicrotask(fillInResults)
})
on("measured", (measured) => take([measured]))
on("results", take)
