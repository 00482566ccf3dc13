// What a lesson's card says.

import {element, one, setFlags, setText, setTexts} from "../page/dom.js"
import {showList} from "../page/news.js"

/**
 * @typedef {import("../page/stage.js").Plan & {controls: Record<string, any>, text: string, question: string,
 *   task: string, choices: string[], answer: number, explanation: string, measures: number}} Step
 *   See dashboard/lessons/library.py.
 * @typedef {{name: string, title: string, steps: Step[]}} Lesson
 */

/** @type {{step?: Step, buttons: HTMLElement[], votes: HTMLElement[]}} */
let offered = {buttons: [], votes: []}

/**
 * @param {Lesson | undefined} lesson @param {number} number
 * @param {{choice: number | null, sending: number | null, open: boolean, tally: number[] | null, strayed: boolean}} state
 * @param {Message.Measured | null} measured @param {(choice: number) => void} predict
 */
export function showCard(lesson, number, {choice, sending, open, tally, strayed}, measured, predict) {
  const step = lesson?.steps[number - 1]
  setFlags({teaching: Boolean(step)})
  if (!lesson || !step) return
  const verdict = choice === step.answer ? "As you predicted." : `The answer: ${step.choices[step.answer]}.`
  const asks = Boolean(step.question)
  setFlags({
    first: number === 1,
    last: number === lesson.steps.length,
    strayed: strayed && asks,
    answered: open && asks,
    voted: !open && choice !== null && sending === null,
    voting: sending !== null,
  })
  setTexts({
    lesson_title: lesson.title,
    lesson_place: `Step ${number} of ${lesson.steps.length}`,
    lesson_text: step.text,
    lesson_question: [step.question, step.task].join(" ").trim(),
    lesson_verdict: open && asks ? verdict : "",
    lesson_explanation: open ? step.explanation : "",
    lesson_method: open && step.measures ? (measured ? `${measured.method}:` : "Measuring…") : "",
  })
  showList("lesson_measured", open && measured ? measured.lines : [])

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
