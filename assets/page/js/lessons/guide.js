// Leads through a lesson: set the controls, ask for a prediction or watch for a goal, show what was measured.

import {act} from "../page/actions.js"
import {calm, framed} from "../page/constants.js"
import {all, onClick, one, setFlags} from "../page/dom.js"
import {keep, kept} from "../page/keep.js"
import {announce, on} from "../page/messages.js"
import {isRacing, stage} from "../page/stage.js"
import {choose, values, watch} from "../page/state.js"
import {lessons, scrollToAnswer, scrollToTop, showCard} from "./card.js"
import {circumstances, holds} from "./goal.js"
import {openHomework} from "./homework.js"
import {entryOf, hasWork, record} from "./work.js"

/**
 * @typedef {import("./card.js").Step} Step
 * @typedef {{vote: number | null, tally: number[] | null, sending: () => number | null, predict: (choice: number) => void,
 *   score: (converted: number) => void, go: (lesson: string, step: number, anew: boolean) => void,
 *   reveal: () => void}} Leader
 *   Takes over while a teacher leads. The tally comes with the answer.
 */

const NO_CHOICE = -1 // the answer was shown without one
const LOOK_EVERY = 150 // milliseconds, for a goal
/** This tab's way through the lessons, by lesson and step. @type {Record<string, number>} */
const answers = kept("answers", {})
/** The fewest conversions with which the goal has held, since its step was opened. @type {number | null} */
let reached = null
/** @type {Leader | null} */
let leader = null
/** @type {Protocol.Measured | null} */
let measured = null
let answerIsNew = false // and is kept in sight until its measurements have come
const words = /** @type {HTMLTextAreaElement} */ (one("#words"))

/** @param {string} [name] @param {number} [number] */
function at(name = values.lesson, number = values.step) {
  const lesson = lessons.find((each) => each.name === name)
  const step = lesson?.steps[number - 1]
  const choice = leader ? leader.vote : (answers[`${name} ${number}`] ?? null)
  const closed = Boolean(step?.question || step?.goal) && (leader ? !leader.tally : choice === null)
  return {lesson, step, choice, closed, veiled: closed && Boolean(step?.question)}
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
  ;[reached, answerIsNew] = [null, false]
  choose({lesson, step, veiled, playing: found || values.veiled ? !veiled && !found?.paused && !calm : values.playing})
  if (found) restore()
  scrollToTop()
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

/** @param {number} choice */
function predict(choice) {
  if (!at().closed) return
  if (leader) return leader.predict(choice)
  note(choice)
  review(true)
}

/** @param {Leader | null} next */
export function followLeader(next) {
  leader = next
}

/** Catch up with the choices and with the leader. @param {boolean} [revealed] if that has just happened */
export function review(revealed = false) {
  const {step, veiled} = at()
  if (leader?.tally && leader.vote !== null) note(leader.vote)
  if (values.veiled && !veiled) {
    if (step && strayed(step) && !isRacing()) restore() // the answer is about the step's own settings
    choose({veiled: false, playing: !calm && !step?.paused})
  }
  answerIsNew ||= revealed
  show()
}

/** Like a slide with a build: forwards shows the answer first, and then the next step. @param {number} by */
export function turn(by) {
  const {lesson, closed} = at()
  if (!lesson) return
  if (by > 0 && closed) leader ? leader.reveal() : predict(NO_CHOICE)
  else if (lesson.steps[values.step - 1 + by]) go(lesson.name, values.step + by)
  else if (by > 0 && lesson !== lessons.at(-1)) nextLesson()
}

function nextLesson() {
  go(lessons[lessons.findIndex(({name}) => name === values.lesson) + 1]?.name ?? "", 1, true)
}

/** @param {import("../play/playback.js").Playback | undefined} playback */
function lookForGoal(playback) {
  const {lesson, step} = at()
  if (!lesson || !step?.goal || !playback || isRacing() || playback.converted >= (reached ?? Infinity)) return
  if (!holds(step.goal, playback)) return
  const {converted} = playback
  reached = converted
  if (converted <= (entryOf(lesson, values.step).converted ?? Infinity))
    record(lesson, values.step, {goal: circumstances(playback), converted})
  if (leader) leader.score(converted)
  else note(NO_CHOICE)
  show()
}

function show() {
  const {lesson, step, choice, closed} = at()
  const open = !closed && !values.veiled
  const own = measured?.lesson === values.lesson && measured?.step === values.step ? measured : null
  const progress = {
    choice,
    sending: leader?.sending() ?? null,
    open,
    tally: leader?.tally ?? null,
    strayed: Boolean(step && strayed(step)),
    reached: reached ?? (lesson && !leader && !closed ? entryOf(lesson, values.step).converted : null) ?? null,
  }
  showCard(lesson, values.step, progress, own, predict)
  stage({step: step ?? null})
  if (lesson && step) {
    const prediction = step.choices[choice ?? NO_CHOICE]
    if (prediction !== undefined) record(lesson, values.step, {prediction})
    if (open) record(lesson, values.step, {answer: step.choices[step.answer], ...(own && {results: own.lines})})
  }
  setFlags({worked: Boolean(step) || lessons.some(hasWork), onward: Boolean(step) && lesson !== lessons.at(-1)})
  if (answerIsNew && open) scrollToAnswer()
  answerIsNew &&= Boolean(step?.measures) && (own?.lines.some((line) => line.endsWith("…")) ?? true)
}

function showWords() {
  const {lesson} = at()
  words.value = (lesson && entryOf(lesson, values.step).words) ?? ""
}

/** Call it once the page has its values. @param {import("../play/player.js").Player} player */
export function startLessons(player) {
  if (!framed) history.replaceState({lesson: values.lesson, step: values.step}, "")
  if (values.veiled && !at().veiled) choose({veiled: false, playing: !calm && !at().step?.paused})
  let place = `${values.lesson} ${values.step}`
  watch(["lesson", "step"], () => {
    if (place === `${values.lesson} ${values.step}`) return
    ;[place, reached, answerIsNew] = [`${values.lesson} ${values.step}`, null, false]
    showWords()
  })
  watch(["lesson", "step", "veiled", "p", "c", "N", "eta", "start"], show)
  watch(["playing"], () => {
    if (!values.playing || !values.veiled || leader) return
    note(NO_CHOICE)
    choose({veiled: false})
  })
  setInterval(() => lookForGoal(player.playbacks[0]), LOOK_EVERY)
  showWords()
  show()
}

on("measured", (latest) => {
  measured = latest
  show()
})

for (const menu of /** @type {HTMLSelectElement[]} */ (all("[data-param=lesson]")))
  menu.addEventListener("change", () => go(menu.value, 1, true))
addEventListener("popstate", ({state}) => {
  if (state) leader ? leader.go(state.lesson, state.step, false) : enter(state.lesson, state.step)
})
words.addEventListener("input", () => {
  const {lesson} = at()
  if (lesson) record(lesson, values.step, {words: words.value})
})
one("#homework").addEventListener("close", showWords) // they may have been erased
onClick("[data-turn]", ({dataset}) => {
  go(values.lesson, values.step + Number(dataset.turn))
  one(".lesson .setup").focus({preventScroll: true}) // the button may be about to go
})
onClick("#show-me", () => predict(NO_CHOICE))
onClick(".my-work", () => openHomework(at().lesson))
onClick(".next-lesson", nextLesson)
onClick("#close-lesson", () => go("", 1))
onClick("#restore", restore)
