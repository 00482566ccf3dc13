// A page in a class follows the teacher's step and runs. See dashboard/classroom/place.py.

import {enter, followLeader, restore, review} from "../lessons/guide.js"
import {calm} from "../page/constants.js"
import {carried, setFlags} from "../page/dom.js"
import {keep, kept} from "../page/keep.js"
import {on, showNote} from "../page/news.js"
import {stage} from "../page/stage.js"
import {act, choose, values} from "../page/state.js"
import {key, lead, showDesk} from "./desk.js"

/**
 * @typedef {{leading: boolean, place: {lesson: string, step: number, round: number} | null, tally: number[] | null,
 *   race: {number: number, controls: Record<string, any>} | null, vote?: number | null,
 *   run?: {index: number, landed: boolean} | null,
 *   teacher?: {joined: number, answered: number, runners: number, times: number[]}}} Class
 */

/** A random name that all of this browser's tabs share, so that it has one vote. */
function browserName() {
  const name = kept("browser", `${crypto.getRandomValues(new BigUint64Array(1))[0]}`, "localStorage")
  keep("browser", name, "localStorage")
  return name
}

/** @param {import("../play/player.js").Player} player */
export function joinClass(player) {
  if (!carried("opening").classroom) return key && showNote("This server has no class: start it with --classroom.")
  const browser = browserName()
  let [placeWas, raceWas] = ["", ""]
  let first = true

  on("joined", () => {
    if (!key) raceWas &&= "lost" // a new session has not seen this page's run, so it is played again
    act("join", {browser}) // as which a page with a wrong key stays
    if (key) lead("teach")
  })
  on("class", (/** @type {Class} */ news) => {
    const {teacher, place, race, run} = news
    const led = Boolean(teacher || (news.leading && (place || race)))
    setFlags({role: teacher ? "teacher" : led ? "led" : "alone", racing: Boolean(race), landed: Boolean(run?.landed)})
    followLeader(led ? leaderFor(news) : null)
    if (teacher && first && !place && values.lesson) lead("lead", {lesson: values.lesson, step: values.step})

    const placeNow = led && place ? JSON.stringify(place) : ""
    const resumed = first && teacher && values.lesson === place?.lesson && values.step === place?.step
    if (placeNow !== placeWas && led && !resumed) enter(place?.lesson ?? "", place?.step ?? 1)
    else if (led && place && !news.tally && !values.veiled && !race && first) enter(place.lesson, place.step)
    review()

    const raceNow = race ? `${race.number} ${run?.index}` : ""
    if (raceNow !== raceWas) {
      const plan = teacher
        ? {panes: ["times"], shown: []}
        : {panes: ["agents", "triangle"], shown: ["play", "skip", "speed"]}
      stage({race: race && plan})
      choose({...race?.controls, playing: race ? !teacher && !calm : !values.veiled && !calm})
      player.playOnly(run?.index ?? null, () => act("land"))
      if (!race) restore()
    }
    if (teacher) showDesk(news, teacher)
    ;[placeWas, raceWas, first] = [placeNow, raceNow, false]
  })
}

/** @param {Class} news @returns {import("../lessons/guide.js").Leader} */
function leaderFor({teacher, vote = null, tally, place}) {
  return {
    vote,
    tally,
    predict: (choice) => teacher || act("vote", {choice, at: [place?.lesson, place?.step]}),
    go: (lesson, step, anew) => teacher && lead("lead", {lesson, step, anew}),
    reveal: () => teacher && lead("reveal"),
  }
}
