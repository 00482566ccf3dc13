// A page in a class follows the teacher's step and runs. See dashboard/classroom/place.py.

import {enter, followLeader, restore, review} from "../lessons/guide.js"
import {act, stand, withdraw} from "../page/actions.js"
import {calm} from "../page/constants.js"
import {carried, setFlags} from "../page/dom.js"
import {keep, kept, randomName} from "../page/keep.js"
import {on, showNote} from "../page/news.js"
import {stage} from "../page/stage.js"
import {choose, values} from "../page/state.js"
import {key, lead, showDesk} from "./desk.js"

/** A vote that is on its way. @type {Message.Actions["vote"] | null} */
let sending = null

/** A random name that all of this browser's tabs share, so that it has one vote. */
function browserName() {
  const name = kept("browser", randomName(), "localStorage")
  keep("browser", name, "localStorage")
  return name
}

/** @param {import("../play/player.js").Player} player */
export function joinClass(player) {
  if (!carried("opening").classroom) return key && showNote("This server has no class: start it with --classroom.")
  let [placeWas, raceWas] = ["", ""]
  let first = true

  stand("join", "join", {browser: browserName()}) // as which a page with a wrong key stays
  if (key) stand("teach", "teach", {key})
  on("fresh", () => {
    if (!key) raceWas &&= "lost" // a new session has not seen this page's run, so it is played again
  })
  on("classroom", (news) => {
    const {desk: teacher, place, race, run} = news
    const led = Boolean(teacher || (news.leading && (place || race)))
    setFlags({role: teacher ? "teacher" : led ? "led" : "alone", racing: Boolean(race), landed: Boolean(run?.landed)})
    followLeader(led ? leaderFor(news) : null)
    if (teacher && first && !place && values.lesson)
      lead("lead", {lesson: values.lesson, step: values.step, anew: false})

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
      player.playOnly(run?.index ?? null, () => act("land", {}))
      if (!race) restore()
    }
    if (teacher) showDesk(news, teacher)
    ;[placeWas, raceWas, first] = [placeNow, raceNow, false]
  })
}

/** @param {Message.Classroom} news @returns {import("../lessons/guide.js").Leader} */
function leaderFor({desk, vote, tally, place}) {
  return {
    vote,
    tally,
    sending: () =>
      sending?.lesson === place?.lesson && sending?.step === place?.step ? (sending?.choice ?? null) : null,
    predict: (choice) => desk || !place || cast({choice, ...place}),
    go: (lesson, step, anew) => desk && lead("lead", {lesson, step, anew}),
    reveal: () => desk && lead("reveal", {}),
  }
}

/** It stands until it has arrived, so it counts after any loss of the connection. @param {Message.Actions["vote"]} vote */
function cast(vote) {
  sending = vote
  stand("vote", "vote", vote, () => {
    if (sending !== vote) return
    sending = null
    withdraw("vote")
    queueMicrotask(review) // with the news that confirms it
  })
  review()
}
