// Leads through a lesson: set the controls, ask for a prediction, show what was measured.

import {calm} from "../page/constants.js"
import {carried, element, onClick, one, setFlags, setTexts} from "../page/dom.js"
import {keep, kept} from "../page/keep.js"
import {announce, on, showList} from "../page/news.js"
import {act, choose, values, watch} from "../page/state.js"

/**
 * @typedef {{controls: Record<string, any>, text: string, question: string, choices: string[], answer: number,
 *   explanation: string}} Step See dashboard/lessons/library.py.
 * @typedef {{name: string, title: string, steps: Step[]}} Lesson
 */

const WATCHED_INSTEAD = -1
/** @type {Lesson[]} */
const lessons = carried("opening").lessons
/** By lesson, then by step. @type {Record<string, Record<number, number>>} */
const answers = kept("answers", {})
let measured = {of: ["", 0], lines: [], method: ""}
/** @type {Step | undefined} */
let offered

function here() {
  const lesson = lessons.find(({name}) => name === values.lesson)
  return {lesson, step: lesson?.steps[values.step - 1], choice: answers[values.lesson]?.[values.step]}
}

/** @param {Step} step */
function setControls(step) {
  choose({tab: "live", ...step.controls})
  act("reset")
  announce({restart: {restart: true}})
}

/** @param {string} lesson @param {number} step */
function enter(lesson, step) {
  const found = lessons.find(({name}) => name === lesson)?.steps[step - 1]
  const veiled = Boolean(found) && answers[lesson]?.[step] === undefined
  choose({lesson, step, veiled, playing: found ? !veiled && !calm : values.playing})
  if (found) setControls(found)
}

/** Each step is an entry in the browser's history. @param {string} lesson @param {number} step */
function go(lesson, step) {
  history.pushState({lesson, step}, "")
  enter(lesson, step)
}

/** A lesson that is chosen anew starts unanswered. @param {string} name */
function open(name) {
  delete answers[name]
  keep("answers", answers)
  go(name, 1)
}

/** @param {Step} step */
function strayed(step) {
  return ["p", "c", "N", "start"].some((name) => values[name] !== step.controls[name])
}

/** @param {number} choice */
function answer(choice) {
  answers[values.lesson] = {...answers[values.lesson], [values.step]: choice}
  keep("answers", answers)
  choose({veiled: false})
}

/** @param {number} choice */
function predict(choice) {
  const {step, choice: made} = here()
  if (!step || made !== undefined) return
  answer(choice)
  if (strayed(step)) setControls(step) // the answer is about the step's own settings
  choose({playing: !calm})
}

function show() {
  const {lesson, step, choice} = here()
  setFlags({teaching: Boolean(step)})
  if (!lesson || !step) return
  const answered = choice !== undefined
  const own = answered && `${measured.of}` === `${[lesson.name, values.step]}`
  const verdict = choice === step.answer ? "As you predicted." : `The answer: ${step.choices[step.answer]}.`
  setFlags({first: values.step === 1, last: values.step === lesson.steps.length, strayed: strayed(step)})
  setTexts({
    lesson_title: lesson.title,
    lesson_place: `Step ${values.step} of ${lesson.steps.length}`,
    lesson_text: step.text,
    lesson_question: step.question,
    lesson_verdict: answered ? verdict : "",
    lesson_explanation: answered ? step.explanation : "",
    lesson_method: own ? measured.method : "Measuring…",
  })
  showList("lesson_measured", own ? measured.lines : [])
  const group = one(".choices")
  if (offered !== step)
    group.replaceChildren(
      ...step.choices.map((label, i) =>
        element("button", {type: "button", className: "small", onclick: () => predict(i)}, label),
      ),
    )
  offered = step
  for (const [i, button] of [...group.children].entries()) {
    button.setAttribute("aria-pressed", `${i === choice}`)
    button.classList.toggle("right", answered && i === step.answer)
  }
}

/** Call it once the page has its values. */
export function startLessons() {
  history.replaceState({lesson: values.lesson, step: values.step}, "")
  if (here().choice !== undefined) choose({veiled: false, playing: !calm})
  watch(["lesson", "step", "veiled", "p", "c", "N", "start"], show)
  watch(["playing"], () => values.playing && values.veiled && answer(WATCHED_INSTEAD))
  show()
}

on("measured", (latest) => {
  measured = latest
  show()
})

const menu = /** @type {HTMLSelectElement} */ (one("[data-param=lesson]"))
menu.addEventListener("change", () => open(menu.value))
addEventListener("popstate", ({state}) => state && enter(state.lesson, state.step))
onClick("[data-turn]", ({dataset}) => go(values.lesson, values.step + Number(dataset.turn)))
onClick("#next-lesson", () => open(menu.options[menu.selectedIndex + 1]?.value ?? ""))
onClick("#close-lesson", () => go("", 1))
onClick("#restore", () => {
  const {step} = here()
  if (step) setControls(step)
})
