// The page as a handout: its host and its player's source are a recording. See dashboard/handout/recording.py.

import "./lessons/keys.js"
import "./page/printing.js"
import {startLessons} from "./lessons/guide.js"
import {startLive} from "./live/tab.js"
import {useHost} from "./page/actions.js"
import {unpack} from "./page/bytes.js"
import {calm} from "./page/constants.js"
import {stopAt} from "./page/controls.js"
import {carried} from "./page/dom.js"
import {announce} from "./page/news.js"
import {stage} from "./page/stage.js"
import {choose, values, watch} from "./page/state.js"
import {bokehHasLoaded} from "./plots/plot.js"

/**
 * @typedef {Message.Stretch} Stretch
 * @typedef {number | Record<string, number>} Part A place among the recording's parts, or a table of them.
 */

/**
 * @type {{stops: Record<string, number[]>[], parts: any[], measured: Message.Measured[],
 *   scenes: [unknown[], Record<string, Part>][], runs: [unknown[], Stretch[][]][]}}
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

/** @param {Part} part @returns {any} */
function filled(part) {
  if (typeof part === "number") return recording.parts[part]
  return Object.fromEntries(Object.entries(part).map(([name, entry]) => [name, filled(entry)]))
}

function showScene() {
  const key = `${[values.step, values.p, values.c, values.N, values.eta < values.N ? values.eta : null]}`
  const stored = key !== showing && scenes.get(key)
  if (!stored) return
  showing = key
  const news = Object.fromEntries(Object.entries(stored).map(([kind, part]) => [kind, filled(part)]))
  // A recorded run cannot take up another p, so each scene starts its own.
  announce({...news, restart: true, measured: recording.measured[values.step - 1]})
}

watch(["step"], () => {
  const stops = recording.stops[values.step - 1]
  stopAt(stops)
  stage({working: [...Object.keys(stops), "play", "step", "reset", "skip", "speed", "pin"]})
})

bokehHasLoaded()
const player = startLive(fromRecording)
announce(carried("opening").news)
if (calm) choose({playing: false})
startLessons(player)
useHost((_, taken) => {
  taken()
  showScene()
})
showScene()
