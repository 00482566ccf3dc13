// What a lesson's card says.

import {element, one, setFlags, setText, setTexts} from "../page/dom.js"
import {showList} from "../page/messages.js"
import {useNames} from "../page/names.js"
import {showFormatted} from "./formatting.js"

/**
 * @typedef {Protocol.LessonStep} Step
 * @typedef {{choice: number | null, sending: number | null, open: boolean, tally: number[] | null, strayed: boolean,
 *   verdict: string, fewest: number, offer: number | null}} Progress
 *   A step is `open` once its answer may be seen. The `verdict` is on its goal, which was reached with the `fewest`
 *   conversions. `offer` is the step at which the student stopped another time.
 */

/** @type {Record<string, string>} */
const UNREACHED = {
  open: "Goal not reached yet.",
  checking: "Checking…",
  missed: "Goal not reached. Reset to try again.",
}

/** @type {{step?: Step, buttons: HTMLElement[], votes: HTMLElement[]}} */
let offered = {buttons: [], votes: []}

/**
 * @param {Protocol.Lesson | undefined} lesson @param {number} number @param {Progress} progress
 * @param {Protocol.Measured | null} measured @param {(choice: number) => void} predict
 */
export function showCard(lesson, number, progress, measured, predict) {
  const step = lesson?.steps[number - 1]
  const {choice, sending, open, strayed, verdict, fewest, offer} = progress
  const kind = step?.kind ?? "none"
  setFlags({teaching: Boolean(step), closed: Boolean(step) && !open, playful: kind === "task", kind})
  useNames(step?.opinion_names ?? [], step?.crowd_names ?? [])
  if (!lesson || !step) return
  const asks = step.choices.length > 0
  setFlags({
    first: number === 1,
    last: number === lesson.steps.length,
    strayed: strayed && kind === "prediction",
    answered: open && kind === "prediction",
    explained: Boolean(step.explanation || step.measures),
    marked: open && step.answer >= 0,
    voted: asks && !open && choice !== null && sending === null,
    voting: sending !== null,
    goal: step.goal ? verdict : "none",
    offer: offer === null ? "none" : offer === number ? "here" : "elsewhere",
  })
  setTexts({
    lesson_title: lesson.title,
    lesson_place: `Step ${number} of ${lesson.steps.length}`,
    lesson_vote: kind === "poll" ? "vote" : "prediction",
    lesson_goal: UNREACHED[verdict] ?? `✓ Goal reached${fewest ? ` with ${fewest} converted` : ""}.`,
    lesson_offer: `You stopped at step ${offer}.`,
    lesson_verdict: open && asks ? verdictOn(step, choice) : "",
    lesson_method: open && step.measures ? (measured ? `${measured.method}:` : "Measuring…") : "",
  })
  const {text, question, task, explanation} = step.formatted
  showFormatted("lesson_text", text)
  showFormatted("lesson_question", question, task)
  showFormatted("lesson_explanation", open ? explanation : [])
  const invitation = kind === "open" ? "Write your answer here." : "In your own words, what did you find?"
  Object.assign(one("#words"), {placeholder: invitation, ariaLabel: invitation})
  one("#go-on").setAttribute("value", `${offer}`)
  showList("lesson_measured", open && measured ? measured.lines : [])
  showChoices(step, progress, predict)
}

/** @param {Step} step @param {number | null} choice */
function verdictOn({kind, answer, choices}, choice) {
  if (kind === "poll") return "There is no right answer."
  if (answer < 0) return choice === null ? "You made no prediction." : "Your prediction is kept in My work."
  return choice === answer ? "As you predicted." : `The answer: ${choices[answer]}.`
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

export function closeDialogs() {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close()
}

export function scrollToTop() {
  for (const box of [document.documentElement, one("main"), one(".lesson")]) box.scrollTop = 0
}

/** With as much of the card as fits. */
export function scrollToAnswer() {
  for (const part of [".lesson", ".lesson .answer"]) one(part).scrollIntoView({block: "nearest"})
}
