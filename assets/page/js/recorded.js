// The page as a handout: its host and its player's source are a recording. See dashboard/handout/recording.py.

import "./lessons/keys.js"
import {startLessons} from "./lessons/guide.js"
import {startLive} from "./live/tab.js"
import {unpack} from "./page/bytes.js"
import {calm} from "./page/constants.js"
import {stopAt} from "./page/controls.js"
import {carried} from "./page/dom.js"
import {announce} from "./page/news.js"
import {stage} from "./page/stage.js"
import {choose, useHost, values, watch} from "./page/state.js"
import {bokehHasLoaded} from "./plots/plot.js"

/** @typedef {import("./play/reel.js").Stretch} Stretch */

/**
 * @type {{stops: Record<string, number[]>[], parts: any[], measured: object[],
 *   scenes: [unknown[], Record<string, Record<string, number>>][], runs: [unknown[], Stretch[][]][]}}
 */
const recording = JSON.parse(new TextDecoder().decode(await unpack({deflated: carried("recording")})))
const scenes = new Map(recording.scenes.map(([key, news]) => [`${key}`, news]))
const runs = new Map(recording.runs.map(([key, stretches]) => [`${key}`, stretches]))
let showing = ""

/** @type {import("./play/reel.js").Source} */
function fromRecording({p, eta, start, seed, side, index, step, skip}) {
  const recorded = runs.get(`${[p, eta, start, seed, side]}`) ?? []
  const stretches = recorded[Math.floor(index / 2) % recorded.length] ?? []
  const found = skip
    ? stretches.at(-1)
    : (stretches.find(({steps}) => step < Math.max(...steps)) ?? (step ? null : stretches[0]))
  return new Promise((answer) => found && answer(found))
}

/** @param {Message[]} messages */
function host(messages) {
  const settled = {set: messages.findLast((message) => message.do === "set")?.number ?? 0}
  const key = `${[values.step, values.p, values.c, values.N, values.eta < values.N ? values.eta : null]}`
  const stored = key !== showing && scenes.get(key)
  if (!stored) return announce({settled})
  showing = key
  const filled = (/** @type {Record<string, number>} */ entries) =>
    Object.fromEntries(Object.entries(entries).map(([name, part]) => [name, recording.parts[part]]))
  const news = Object.fromEntries(Object.entries(stored).map(([kind, entries]) => [kind, filled(entries)]))
  // A recorded run cannot take up another p, so each scene starts its own.
  announce({
    ...news,
    settled,
    restart: {restart: true},
    measured: {...recording.measured.slice(values.step - 1, values.step)},
  })
}

watch(["step"], () => {
  const stops = recording.stops[values.step - 1]
  stopAt(stops)
  stage({working: [...Object.keys(stops), "play", "step", "reset", "skip", "speed", "pin"]})
})

bokehHasLoaded()
startLive(fromRecording)
announce(carried("opening").news)
if (calm) choose({playing: false})
startLessons()
useHost(host)
host([])
