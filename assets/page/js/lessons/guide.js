// Leads through a lesson: set the controls, ask for a prediction, show what was measured.

import {act} from "../page/actions.js"
import {calm, framed} from "../page/constants.js"
import {all, carried, onClick, one} from "../page/dom.js"
import {keep, kept} from "../page/keep.js"
import {announce, on} from "../page/news.js"
import {stage} from "../page/stage.js"
import {choose, values, watch} from "../page/state.js"
import {showCard} from "./card.js"

/**
 * @typedef {import("./card.js").Step} Step
 * @typedef {{vote: number | null, tally: number[] | null, sending: () => number | null, predict: (choice: number) => void,
 *   go: (lesson: string, step: number, anew: boolean) => void, reveal: () => void}} Leader
 *   Takes over while a teacher leads. The tally comes with the answer.
 */

const WATCHED_INSTEAD = -1
/** @type {import("./card.js").Lesson[]} */
const lessons = carried("opening").lessons
/** By lesson and step. @type {Record<string, number>} */
const answers = kept("answers", {})
/** @type {Leader | null} */
let leader = null
/** @type {Message.Measured | null} */
let measured = null

/** @param {string} [name] @param {number} [number] */
function at(name = values.lesson, number = values.step) {
  const lesson = lessons.find((each) => each.name === name)
  const step = lesson?.steps[number - 1]
  const choice = leader ? leader.vote : (answers[`${name} ${number}`] ?? null)
  return {lesson, step, choice, veiled: Boolean(step?.question) && (leader ? !leader.tally : choice === null)}
}

export function restore() {
  const {step} = at()
  if (step) choose({tab: "live", ...step.controls})
  act("reset", {})
  announce({restart: true})
}

/** @param {string} lesson @param {number} step */
export function enter(lesson, step) {
  const {step: found, veiled} = at(lesson, step)
  choose({lesson, step, veiled, playing: found ? !veiled && !calm : values.playing})
  if (found) restore()
}

/** Each step is an entry in the browser's history. @param {string} lesson @param {number} step */
function go(lesson, step, anew = false) {
  if (leader) return leader.go(lesson, step, anew)
  for (const key of anew ? Object.keys(answers) : []) if (key.startsWith(`${lesson} `)) delete answers[key]
  keep("answers", answers)
  if (!framed) history.pushState({lesson, step}, "")
  enter(lesson, step)
}

/** @param {Step} step */
function strayed(step) {
  return /** @type {const} */ (["p", "c", "N", "eta", "start"]).some((name) => values[name] !== step.controls[name])
}

/** @param {number} choice */
function note(choice) {
  answers[`${values.lesson} ${values.step}`] = choice
  keep("answers", answers)
}

function unveil() {
  const {step} = at()
  if (step && strayed(step)) restore() // the answer is about the step's own settings
  choose({veiled: false, playing: !calm})
}

/** @param {number} choice */
function predict(choice) {
  if (!values.veiled) return
  if (leader) return leader.predict(choice)
  note(choice)
  unveil()
}

/** @param {Leader | null} next */
export function followLeader(next) {
  leader = next
  if (leader?.tally && leader.vote !== null) note(leader.vote)
}

/** Catch up with what the leader has revealed, or with being left alone. */
export function review() {
  if (values.veiled && !at().veiled) unveil()
  show()
}

/** Like a slide with a build: forwards shows the answer first, and then the next step. @param {number} by */
export function turn(by) {
  const {lesson} = at()
  if (!lesson) return
  if (by > 0 && values.veiled) leader ? leader.reveal() : predict(WATCHED_INSTEAD)
  else if (lesson.steps[values.step - 1 + by]) go(lesson.name, values.step + by)
  else if (by > 0 && lesson !== lessons.at(-1)) nextLesson()
}

function nextLesson() {
  go(lessons[lessons.findIndex(({name}) => name === values.lesson) + 1]?.name ?? "", 1, true)
}

function show() {
  const {lesson, step, choice} = at()
  const own = measured?.lesson === values.lesson && measured?.step === values.step ? measured : null
  const state = {
    choice,
    sending: leader?.sending() ?? null,
    open: !values.veiled,
    tally: leader?.tally ?? null,
    strayed: Boolean(step && strayed(step)),
  }
  showCard(lesson, values.step, state, own, predict)
  stage({step: step ?? null})
}

/** Call it once the page has its values. */
export function startLessons() {
  if (!framed) history.replaceState({lesson: values.lesson, step: values.step}, "")
  if (values.veiled && !at().veiled) choose({veiled: false, playing: !calm})
  watch(["lesson", "step", "veiled", "p", "c", "N", "eta", "start"], show)
  watch(["playing"], () => {
    if (!values.playing || !values.veiled || leader) return
    note(WATCHED_INSTEAD)
    choose({veiled: false})
  })
  show()
}

on("measured", (latest) => {
  measured = latest
  show()
})

for (const menu of /** @type {HTMLSelectElement[]} */ (all("[data-param=lesson]")))
  menu.addEventListener("change", () => go(menu.value, 1, true))
addEventListener(
  "popstate",
  ({state}) => state && (leader ? leader.go(state.lesson, state.step, false) : enter(state.lesson, state.step)),
)
onClick("[data-turn]", ({dataset}) => {
  go(values.lesson, values.step + Number(dataset.turn))
  one(".lesson").focus() // the button may be about to go
})
onClick("#next-lesson", nextLesson)
onClick("#close-lesson", () => go("", 1))
onClick("#restore", restore)
