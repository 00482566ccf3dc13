// Leads through a lesson: set the controls, ask for a prediction or watch for a goal, show what was measured.

import "../page/double-press.js"
import {act} from "../page/actions.js"
import {calm, framed, settingNames} from "../page/constants.js"
import {onClick, one, setFlags} from "../page/dom.js"
import {announce, on} from "../page/messages.js"
import {isRacing, stage} from "../page/stage.js"
import {choose, values, watch} from "../page/state.js"
import {scrollToAnswer, scrollToTop, showCard} from "./card.js"
import {circumstances, judge} from "./goal.js"
import {lessonNamed} from "./library.js"
import {fillInResults, resultsOf, watchResults} from "./results.js"
import {StepSettings} from "./settings.js"
import {bindBox, warnIfUnsaved, watchWork, work} from "./work/own.js"

/**
 * @typedef {{teaches: boolean, vote: number | null, score: number | null, tally: number[] | null,
 *   sending: () => number | null, predict: (choice: number) => void, reach: (converted: number) => void,
 *   go: (lesson: string, step: number, anew: boolean) => void, suggest: (lesson: string, step: number) => void,
 *   reveal: () => void}} Leader
 *   Takes over while a teacher leads. The tally comes with the answer.
 */

const LOOK_EVERY = 150 // milliseconds, for a goal
export const isHandout = Boolean(document.getElementById("recording"))
/** @type {Leader | null} */
let leader = null
/** @type {StepSettings} */
let settings
/** The step on screen, and how it has gone since it was opened. */
let visit = newVisit(undefined)

/** @param {Protocol.LessonStep | undefined} step */
function newVisit(step) {
  return {
    step,
    verdict: /** @type {import("./goal.js").Verdict} */ ("open"),
    fewest: Infinity, // conversions with which the goal has held
    answerIsNew: false, // and is kept in sight until its measurements have come
    offer: /** @type {number | null} */ (null), // the step at which the student stopped another time
  }
}

/** @param {string} [name] @param {number} [number] */
export function at(name = values.lesson, number = values.step) {
  const lesson = lessonNamed(name)
  const step = lesson?.steps[number - 1]
  const own = lesson && step && !leader ? work.progress(lesson, number) : null
  const {choice, open, converted} = own ?? {choice: leader?.vote, open: leader?.tally, converted: leader?.score}
  const closed = Boolean(step?.question || step?.goal || (step?.kind === "open" && step.explanation)) && !open
  return {lesson, step, choice: choice ?? null, converted, closed, veiled: closed && step?.kind === "prediction"}
}

/** A teacher's page keeps no work. */
const studied = () => (leader?.teaches || !at().step ? undefined : at().lesson)

function restart() {
  act("reset", {})
  announce({restart: true})
}

function restore() {
  choose({...settings.changesFor(at().step, values), lesson: values.lesson, step: values.step, veiled: values.veiled})
  restart()
}

/** Applies a step whole. With no lesson, it ends the one that is open. @param {string} lesson @param {number} number */
export function enter(lesson, number) {
  // What is being typed belongs to the step that ends here.
  const typing = /** @type {HTMLElement | null} */ (document.activeElement)
  if (typing?.matches("input[type=text], #words")) typing.blur()
  const {step, veiled} = at(lesson, number)
  const playing = step || values.veiled ? !veiled && !step?.paused && !calm : values.playing
  visit = newVisit(step)
  choose({...settings.changesFor(step, values), lesson, step: number, veiled, playing})
  if (step) restart()
  scrollToTop()
  review()
}

/** Notes in the student's work that they are at this step. */
export function noteVisit() {
  const lesson = studied()
  if (!lesson) return
  work.visit(lesson, values.step)
  if (!at().closed) work.open(lesson, values.step)
  show()
}

/** Offers to go on at this step, or to start again. @param {number | null} step */
export function offer(step) {
  visit.offer = step
  show()
}

/** @param {Protocol.LessonStep} step */
const strayed = (step) => settingNames.some((name) => values[name] !== step.controls[name])

/** Shows the answer, with or without a prediction. */
export function reveal() {
  const lesson = studied()
  if (lesson) work.open(lesson, values.step)
  visit.answerIsNew = true
  offer(null)
  review()
}

/** @param {number} choice */
function predict(choice) {
  const lesson = studied()
  if (!lesson || !at().closed) return
  work.predict(lesson, values.step, choice, (leader?.vote ?? leader?.sending() ?? null) !== null)
  leader ? leader.predict(choice) : reveal()
}

export const currentLeader = () => leader

/** @param {Leader | null} next */
export function followLeader(next) {
  leader = next
}

const unveil = () => choose({veiled: false, playing: !calm && !at().step?.paused})

/** Catch up with the student's work and with the leader. */
export function review() {
  const {step, veiled} = at()
  if (values.veiled && !veiled) {
    if (step && strayed(step) && !isRacing()) restore() // the answer is about the step's own settings
    unveil()
  }
  show()
}

/** @param {import("../play/playback.js").Playback | undefined} playback */
function lookForGoal(playback) {
  const goal = visit.step?.goal
  if (!goal || isRacing() || (playback?.converted ?? 0) >= visit.fewest) return
  const verdict = judge(goal, playback)
  if (verdict === "reached" && playback) {
    const lesson = studied()
    visit.fewest = playback.converted
    if (lesson) work.reach(lesson, values.step, playback.converted, circumstances(playback))
    if (leader) leader.reach(playback.converted)
    else if (lesson) work.open(lesson, values.step)
  } else if (verdict === visit.verdict) return
  visit.verdict = verdict
  show()
}

const showWords = bindBox(
  one("#words"),
  () => {
    const lesson = studied()
    return lesson ? work.words(lesson, values.step) : ""
  },
  (before, after) => {
    const lesson = studied()
    if (lesson) work.write(lesson, values.step, before, after)
  },
)

function show() {
  const {lesson, step, choice, converted, closed} = at()
  const [open, measured] = [!closed && !values.veiled, resultsOf(step)]
  const fewest = Math.min(visit.fewest, converted ?? Infinity)
  const progress = {
    choice,
    sending: leader?.sending() ?? null,
    open,
    tally: leader?.tally ?? null,
    strayed: Boolean(step && strayed(step)),
    verdict: fewest < Infinity ? "reached" : visit.verdict,
    fewest,
    offer: leader ? null : visit.offer,
  }
  showCard(lesson, values.step, progress, measured, predict)
  showWords()
  stage({step: step ?? null})
  setFlags({worked: Boolean(step) || work.lessons.length > 0 || Boolean(work.student)})
  if (visit.answerIsNew && open) scrollToAnswer()
  visit.answerIsNew &&= Boolean(step?.measures) && !measured?.done
  queueMicrotask(fillInResults) // after the changes that the server must know first
  warnIfUnsaved()
}

/** Call it once the page has its values. @param {import("../play/player.js").Player} player */
export function startGuide(player) {
  // A handout's number of runs is that of its recording.
  settings = new StepSettings(isHandout ? {seed: values.seed} : {seed: values.seed, runs: values.runs}, at().step)
  visit = newVisit(at().step)
  if (values.veiled && !at().veiled) unveil() // with the settings in the link, which a reload must keep
  watch(["lesson", "step"], () => {
    if (at().step === visit.step) return
    visit = newVisit(at().step) // Python has opened it
    queueMicrotask(review)
    if (framed) queueMicrotask(noteVisit)
  })
  watch(["lesson", "step", "veiled", ...settingNames], show)
  watch(["playing"], () => values.playing && values.veiled && !leader && reveal())
  watchResults(show)
  watchWork((erased) => {
    if (!at().step) return show()
    // The work was erased, or the lesson was started again in another tab.
    if (!isRacing() && (erased || (at().veiled && !values.veiled))) enter(values.lesson, values.step)
    else review()
  })
  on("lessons", () => {
    if (!leader && visit.step && at().step !== visit.step) enter(at().lesson?.name ?? "", at().step ? values.step : 1)
  })
  setInterval(() => lookForGoal(player.playbacks[0]), LOOK_EVERY)
}

onClick("[data-do=reset]", () => visit.step?.paused && !isRacing() && choose({playing: false}))
onClick("#show-me, #done-writing", reveal)
onClick("#restore", restore)
