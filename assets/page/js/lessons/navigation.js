// The ways from one step to another: the menu, the card's buttons, a clicker, the browser's history, and coming back.

import {framed} from "../page/constants.js"
import {onClick, one, setFlags} from "../page/dom.js"
import {values, watch} from "../page/state.js"
import {closeDialogs} from "./card.js"
import {at, currentLeader, enter, isHandout, noteVisit, offer, reveal, review, startGuide} from "./guide.js"
import {lessonNamed, lessons, menus} from "./library.js"
import {offerToGoOn, openWork} from "./work/dialog.js"
import {work} from "./work/own.js"

/** The lesson that Page Up has left. Coming forwards to it again does not begin it anew. */
let steppedOutOf = ""

/** Each step is an entry in the browser's history. @param {string} lesson @param {number} step */
function open(lesson, step) {
  if (!framed) history.pushState({lesson, step}, "")
  closeDialogs()
  enter(lesson, step)
}

/** @param {string} lesson @param {number} step */
function go(lesson, step) {
  const leader = currentLeader()
  if (leader) return leader.go(lesson, step, false)
  open(lesson, step)
  noteVisit()
}

/** Where the student stopped, if there is anything to go on with. @param {Protocol.Lesson | undefined} lesson */
function stoppedAt(lesson) {
  const step = lesson ? work.lastStep(lesson) : null
  return lesson && step === 1 && !work.of(lesson).current.some((entry) => entry?.attempt.open) ? null : step
}

/** On a projector every question is asked again, since it is for a new audience. @param {string} name */
function begin(name) {
  steppedOutOf = ""
  const leader = currentLeader()
  if (leader) return leader.go(name, 1, true)
  const lesson = lessonNamed(name)
  if (lesson && values.present) work.startAgain(lesson)
  const stopped = stoppedAt(lesson)
  open(name, 1)
  stopped ? offer(stopped) : noteVisit()
}

/** @param {number} by */
const neighbour = (by) => lessons()[lessons().findIndex(({name}) => name === values.lesson) + by]

/** Like a slide with a build: forwards shows the answer first, and then the next step. @param {number} by 1 or -1 */
export function turn(by) {
  const [{lesson, closed}, other, leader] = [at(), neighbour(by), currentLeader()]
  if (!lesson) return
  if (by > 0 && closed) leader ? leader.reveal() : reveal()
  else if (lesson.steps[values.step - 1 + by]) go(lesson.name, values.step + by)
  else if (other && by > 0) other.name === steppedOutOf ? go(other.name, 1) : begin(other.name)
  else if (other) {
    steppedOutOf = lesson.name
    go(other.name, other.steps.length)
  }
}

/** Call it once the page has its values. @param {import("../play/player.js").Player} player */
export function startLessons(player) {
  const [{lesson}, leader, reloaded] = [at(), currentLeader(), framed ? null : history.state]
  if (lesson && values.present && !reloaded && !leader) work.startAgain(lesson)
  startGuide(player)
  watch(["lesson"], showOnward)
  showOnward()
  const stopped = leader ? null : stoppedAt(lesson)
  // A handout's address does not hold its step.
  const step = isHandout && lesson ? Math.min(reloaded?.step ?? stopped ?? 1, lesson.steps.length) : values.step
  if (step !== values.step) enter(values.lesson, step)
  if (!framed) history.replaceState({lesson: values.lesson, step}, "")
  review()
  if (stopped && (!reloaded || stopped !== step)) offer(stopped)
  else if (!leader && (stopped || !at().closed)) noteVisit()
}

const showOnward = () => setFlags({onward: Boolean(values.lesson && neighbour(1))})

for (const menu of menus) menu.addEventListener("change", () => begin(menu.value))
addEventListener("popstate", ({state}) => {
  if (!state || (state.lesson && !lessonNamed(state.lesson)?.steps[state.step - 1])) return
  const leader = currentLeader()
  if (leader) return leader.suggest(state.lesson, state.step)
  closeDialogs()
  enter(state.lesson, state.step)
  noteVisit()
})
onClick("[data-turn]", ({dataset}) => {
  go(values.lesson, values.step + Number(dataset.turn))
  one(".lesson .setup").focus({preventScroll: true}) // the button may be about to go
})
onClick("#go-on", ({value}) => go(values.lesson, Number(value)))
onClick("#start-again", () => {
  const {lesson} = at()
  if (lesson) work.startAgain(lesson)
  go(values.lesson, 1)
})
onClick(".my-work", () => openWork(at().lesson))
onClick(".next-lesson", () => begin(neighbour(1)?.name ?? ""))
onClick("#close-lesson", () => begin(""))
offerToGoOn(go)
