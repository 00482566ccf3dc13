// What a lesson's card says.

import {element, embeddedJson, one, setFlags, setText, setTexts} from "../page/dom.js"
import {showList} from "../page/messages.js"

/**
 * @typedef {import("../page/stage.js").Plan & {controls: Record<string, any>, text: string, question: string,
 *   task: string, goal: import("./goal.js").Goal | null, paused: boolean, choices: string[], answer: number,
 *   explanation: string, measures: number}} Step
 *   See dashboard/teaching/lessons/lesson.py.
 * @typedef {{name: string, title: string, steps: Step[]}} Lesson
 * @typedef {{choice: number | null, sending: number | null, open: boolean, tally: number[] | null, strayed: boolean,
 *   reached: number | null}} Progress
 *   A step is `open` once its answer may be seen. `reached` is the conversions with which its goal was.
 */

/** @type {Lesson[]} */
export const lessons = embeddedJson("opening").lessons

/** @type {{step?: Step, buttons: HTMLElement[], votes: HTMLElement[]}} */
let offered = {buttons: [], votes: []}

/**
 * @param {Lesson | undefined} lesson @param {number} number @param {Progress} progress
 * @param {Protocol.Measured | null} measured @param {(choice: number) => void} predict
 */
export function showCard(lesson, number, progress, measured, predict) {
  const step = lesson?.steps[number - 1]
  const {choice, sending, open, strayed, reached} = progress
  setFlags({teaching: Boolean(step), closed: Boolean(step) && !open, playful: Boolean(step && !step.question)})
  if (!lesson || !step) return
  const verdict = choice === step.answer ? "As you predicted." : `The answer: ${step.choices[step.answer]}.`
  const asks = Boolean(step.question)
  setFlags({
    first: number === 1,
    last: number === lesson.steps.length,
    strayed: strayed && asks,
    answered: open && asks,
    voted: asks && !open && choice !== null && sending === null,
    voting: sending !== null,
    goal: step.goal ? (reached === null ? "open" : "reached") : "none",
  })
  setTexts({
    lesson_title: lesson.title,
    lesson_place: `Step ${number} of ${lesson.steps.length}`,
    lesson_text: step.text.replaceAll(" = ", "\u00a0=\u00a0"),
    lesson_question: [step.question, step.task].join(" ").trim(),
    lesson_goal:
      reached === null ? "Goal not reached yet." : `✓ Goal reached${reached ? ` with ${reached} converted` : ""}.`,
    lesson_verdict: open && asks ? verdict : "",
    lesson_explanation: open ? step.explanation : "",
    lesson_method: open && step.measures ? (measured ? `${measured.method}:` : "Measuring…") : "",
  })
  showList("lesson_measured", open && measured ? measured.lines : [])
  showChoices(step, progress, predict)
}

/** @param {Step} step @param {Progress} progress @param {(choice: number) => void} predict */
function showChoices(step, {choice, sending, open, tally}, predict) {
  if (offered.step !== step) {
    const votes = step.choices.map(() => element("b"))
    const buttons = step.choices.map((label, i) =>
      element(
        "button",
        {type: "button", className: "small", onclick: () => predict(i)},
        element("span", {}, label),
        votes[i],
      ),
    )
    offered = {step, buttons, votes}
    one(".choices").replaceChildren(...buttons)
  }
  const cast = tally?.reduce((sum, votes) => sum + votes, 0)
  for (const [i, button] of offered.buttons.entries()) {
    button.setAttribute("aria-pressed", `${i === choice}`)
    button.classList.toggle("pending", i === sending)
    button.classList.toggle("right", open && i === step.answer)
    button.style.setProperty("--share", `${tally && cast ? (100 * tally[i]) / cast : 0}%`)
    setText(offered.votes[i], tally ? `${tally[i]} vote${tally[i] === 1 ? "" : "s"}` : "")
  }
}

/** Wherever the page was scrolled to, or whatever was open over it. */
export function scrollToTop() {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close()
  for (const box of [document.documentElement, one("main"), one(".lesson")]) box.scrollTop = 0
}

/** With as much of the card as fits. */
export function scrollToAnswer() {
  for (const part of [".lesson", ".lesson .answer"]) one(part).scrollIntoView({block: "nearest"})
}
