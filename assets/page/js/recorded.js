// The page as a handout: its host and its player's source are a recording. See dashboard/page/handout/recording.py.

import "./analysis/figures.js"
import "./lessons/keys.js"
import "./page/printing.js"
import "./page/who.js"
import {startLessons} from "./lessons/navigation.js"
import {sampledCurves} from "./live/ecdf.js"
import {startLive} from "./live/tab.js"
import {useHost} from "./page/actions.js"
import {unpack} from "./page/bytes.js"
import {calm, curves, settingNames} from "./page/constants.js"
import {stopAt} from "./page/controls.js"
import {embeddedJson} from "./page/dom.js"
import {announce, showNote} from "./page/messages.js"
import {stage} from "./page/stage.js"
import {choose, values, watch} from "./page/state.js"
import {bokehHasLoaded} from "./plots/plot.js"

/**
 * @typedef {Protocol.FrameBatch} FrameBatch
 * @typedef {number | Record<string, number>} Part A place among the recording's parts, or a table of them.
 */

/**
 * @type {{stops: Record<string, any[]>[], parts: any[], measured: Protocol.Measured[],
 *   scenes: [unknown[][], Record<string, Part>][], runs: [unknown[], FrameBatch[][]][]}}
 */
const recording = JSON.parse(new TextDecoder().decode(await unpack({deflated: embeddedJson("recording")})))
const scenes = new Map(recording.scenes.flatMap(([keys, message]) => keys.map((key) => [`${key}`, message])))
const runs = new Map(recording.runs.map(([key, batches]) => [`${key}`, batches]))
/** @type {object | null} */
let showing = null

/** @type {import("./play/playback.js").Source} */
function fromRecording({setting, live, seed, side, index, step, skip}) {
  const fields = settingNames.map((name) => live[name] ?? setting[name])
  const recorded = runs.get(`${[...fields, seed, side]}`) ?? []
  const batches = recorded[Math.floor(index / 2) % recorded.length] ?? []
  const found = skip
    ? batches.at(-1)
    : (batches.find(({steps}) => step < Math.max(...steps)) ?? (step ? null : batches[0]))
  return new Promise((answer) => found && answer(found))
}

/** @param {Part} part @returns {any} */
function filled(part) {
  if (typeof part === "number") return recording.parts[part]
  return Object.fromEntries(Object.entries(part).map(([name, entry]) => [name, filled(entry)]))
}

function showScene() {
  const sliders = /** @type {typeof settingNames} */ (Object.keys(recording.stops[values.step - 1]))
  const stored = scenes.get(`${[values.step, ...sliders.map((name) => values[name])]}`)
  if (!stored || stored === showing) return
  showing = stored
  const message = Object.fromEntries(Object.entries(stored).map(([kind, part]) => [kind, filled(part)]))
  // A recorded run cannot take up other values, so each scene starts its own.
  announce({...message, restart: true, measured: recording.measured[values.step - 1]})
}

/** @type {Protocol.Curve[]} */
let pinned = []

/** A handout has no runs to draw, so its pins keep the recorded curves. */
function pin() {
  const fresh = sampledCurves().flatMap((curve) => (curve ? {label: curve.setting ?? "", x: curve.x, y: curve.y} : []))
  const all = [...pinned.filter((old) => !fresh.some(({label}) => label === old.label)), ...fresh]
  const most = curves.pinned.length
  if (all.length > most) showNote(`At most ${most} curves can be pinned: clear the pins first.`)
  showPins(all.slice(0, most))
}

/** @param {Protocol.Curve[]} next */
function showPins(next) {
  pinned = next
  announce({pinned})
}

watch(["step"], () => {
  const stops = recording.stops[values.step - 1]
  stopAt(stops)
  stage({working: [...Object.keys(stops), "play", "step", "reset", "skip", "speed", "pin"]})
})

bokehHasLoaded()
const player = startLive(fromRecording)
announce(embeddedJson("opening").message)
if (calm) choose({playing: false})
startLessons(player)
useHost((actions, taken) => {
  taken()
  showScene()
  for (const action of /** @type {{do: string}[]} */ (actions)) {
    if (action.do === "pin") pin()
    if (action.do === "unpin") showPins([])
  }
})
showScene()
