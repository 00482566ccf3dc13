// A page in a class follows the teacher's step and runs. See dashboard/classroom/place.py.

import {scrollToTop} from "../lessons/card.js"
import {enter, followLeader, restore, review} from "../lessons/guide.js"
import {act, stand, withdraw} from "../page/actions.js"
import {calm} from "../page/constants.js"
import {carried, setFlags} from "../page/dom.js"
import {keep, kept, randomName} from "../page/keep.js"
import {on, showNote} from "../page/news.js"
import {stage} from "../page/stage.js"
import {choose, values} from "../page/state.js"
import {key, keyIsFromLink, lead, showDesk} from "./desk.js"

/** @typedef {import("../play/player.js").Player} Player */

/** A vote that is on its way. @type {Message.Actions["vote"] | null} */
let sending = null
/** What the page has last followed. */
const was = {place: "", race: "", revealed: false, teacher: false, first: true}

/** A random name that all of this browser's tabs share, so that it has one vote. */
function browserName() {
  const name = kept("browser", randomName(), "localStorage")
  keep("browser", name, "localStorage")
  return name
}

/** @param {Player} player */
export function joinClass(player) {
  if (!carried("opening").classroom)
    return keyIsFromLink && showNote("This server has no class: start it with --classroom.")
  // A page that is reloaded goes on following, so that no tap shows an answer before the server is heard.
  const followed = kept("following", /** @type {Message.Place | null} */ (null))
  if (followed) {
    was.place = "reloaded"
    setFlags({role: "led"})
    followLeader(leaderFor({desk: null, vote: null, tally: null, place: followed}))
  }
  stand("join", "join", {browser: browserName()}) // as which a page with a wrong key stays
  if (key) stand("teach", "teach", {key})
  on("fresh", () => {
    // A new session has not seen this page's run, so one that has not landed is played again.
    if (document.body.dataset.role === "led" && document.body.dataset.landed === "false") was.race &&= "lost"
  })
  on("classroom", (news) => {
    const {desk, place, race, run} = news
    const led = Boolean(desk || (news.leading && (place || race)))
    setFlags({role: desk ? "teacher" : led ? "led" : "alone", racing: Boolean(race), landed: Boolean(run?.landed)})
    followLeader(led ? leaderFor(news) : null)
    followStep(news, led)
    followRace(news, player)
    if (desk) showDesk(news, desk)
    was.first = false
  })
}

/** @param {Message.Classroom} news @param {boolean} led */
function followStep({desk, place, race, tally, leading}, led) {
  const here = led && place ? JSON.stringify(place) : ""
  if (desk && was.first && !place && values.lesson)
    lead("lead", {lesson: values.lesson, step: values.step, anew: false})
  if (led && place) {
    // A teacher who comes back to her own step keeps her settings, unless they show what is still to be revealed.
    const back = was.first && desk && values.lesson === place.lesson && values.step === place.step
    if (back ? !tally && !values.veiled && !race : here !== was.place) enter(place.lesson, place.step)
  } else if (was.place) {
    enter("", 1)
    const why = place && !leading ? "Your teacher has let you explore" : "The class's lesson is over"
    if (!desk && !was.teacher) showNote(`${why}: the whole dashboard is yours.`)
  }
  keep("following", here && !desk ? place : null)
  review(Boolean(tally) && here === was.place && !was.revealed)
  Object.assign(was, {place: here, revealed: Boolean(tally), teacher: Boolean(desk)})
}

/** @param {Message.Classroom} news @param {Player} player */
function followRace({desk, race, run}, player) {
  const now = race ? `${race.number} ${run?.index}` : ""
  if (now === was.race) return
  was.race = now
  const plan = desk ? {panes: ["times"], shown: []} : {panes: ["agents", "triangle"], shown: ["play", "skip", "speed"]}
  stage({race: race && plan})
  choose({...race?.controls, playing: race ? !desk && !calm : !values.veiled && !calm})
  player.playOnly(run?.index ?? null, () => act("land", {}))
  if (!race) restore()
  scrollToTop()
}

/** @param {Pick<Message.Classroom, "desk" | "vote" | "tally" | "place">} news @returns {import("../lessons/guide.js").Leader} */
function leaderFor({desk, vote, tally, place}) {
  return {
    vote,
    tally,
    sending: () =>
      sending?.lesson === place?.lesson && sending?.step === place?.step ? (sending?.choice ?? null) : null,
    predict: (choice) => desk || !place || cast({choice, ...place}),
    score: (converted) => desk || !place || stand("score", "score", {converted, ...place}),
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
