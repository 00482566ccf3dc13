// The Live tab: gives the player the clock and the controls, and shows what it plays.

import {act} from "../page/actions.js"
import {colours, liveNames, speeds} from "../page/constants.js"
import {onClick, one, setFlags, setTexts, textOf} from "../page/dom.js"
import {on, onEach, showNote} from "../page/messages.js"
import {capitalised, givenName, labelOf, nameOf, watchNames} from "../page/names.js"
import {afterReading, choose, isReading, values, watch} from "../page/state.js"
import {differences} from "../play/playback.js"
import {Player} from "../play/player.js"
import {tallyInWords} from "../play/step.js"
import {showAgents} from "./agents.js"
import {markWatched} from "./ecdf.js"
import {Leaders, watchOverlay} from "./leaders.js"
import {offerPersuasion, showPersuasion} from "./persuade.js"
import {Rivals} from "./rivals.js"
import {Shares} from "./shares.js"
import {Trajectory, Triangle} from "./triangle.js"

/** @typedef {import("../play/playback.js").Playback} Playback */

const SLOWLY = 100 // milliseconds between two pictures of a chart, which costs several times what a triangle does
const BEHIND = 1 / 55
const CROWD = 500 // agents, among whom no single mark can be followed, so that they are drawn with the charts
const CLOCK = new Intl.NumberFormat("en", {minimumFractionDigits: 2, maximumFractionDigits: 2})

const isHandout = Boolean(document.getElementById("recording"))
const triangles = one(".runs")
const regions = new Triangle("regions", "regions")
const leaders = new Leaders()
const rivals = new Rivals()
const sides = ["", "2"].map((suffix, side) => ({
  suffix,
  trajectory: new Trajectory(`trajectory${suffix}`, colours.series[side]),
  shares: new Shares(`shares${suffix}`),
  /** @type {Protocol.Picture | null} */
  map: null,
}))

/** @param {import("../play/playback.js").Source} source */
export function startLive(source) {
  let [waiting, before, chartsAt] = [false, 0, -SLOWLY]
  /** @type {unknown[]} */
  let shown = []
  let chartsBehind = false
  let pace = 0 // the seconds that frames have taken of late
  const player = new Player(source, speeds, wake)

  function wake() {
    if (waiting) return
    waiting = true
    requestAnimationFrame(frame)
    // Bokeh takes in new data asynchronously, and has done so by the next callback of the same frame.
    requestAnimationFrame(() => {
      for (const plot of [regions, leaders, ...sides.map(({trajectory}) => trajectory)]) plot.paint()
    })
  }

  /** @param {number} now */
  function frame(now) {
    waiting = false
    const seconds = before ? Math.min(0.25, (now - before) / 1000) : 0
    before = 0
    if (document.hidden || values.tab !== "live") return
    player.tick(isReading() ? 0 : seconds) // no step is taken with a value that has been typed over
    if (seconds) pace += (seconds - pace) / 30
    const latest = player.playbacks.flatMap((playback) => [playback.now, playback.stepping, playback.mixed])
    if (player.playbacks.every((playback) => playback.now) && latest.some((part, i) => part !== shown[i])) {
      shown = latest
      chartsBehind = true
      showRuns(player)
      // On a machine that falls behind, the small panes wait for the charts, so that the large one stays smooth.
      const [playback] = player.playbacks
      const {staged, clockless} = document.body.dataset
      const behind = pace > BEHIND && seconds > 0 && !playback.stepping && staged === "false" && clockless === "false"
      if (playback.run.setting.network) showAgents(player.playbacks)
      else if (!behind) showSmallPanes(player, playback.N <= CROWD || playback.stepping)
    }
    if (chartsBehind && now - chartsAt >= SLOWLY) {
      ;[chartsBehind, chartsAt] = [false, now]
      showCharts(player)
    }
    if (values.playing) before = now
    if (values.playing || chartsBehind) wake()
  }

  /** @param {() => void} change */
  const then = (change) => () => {
    change()
    wake()
  }
  watch(
    [...liveNames, "speed", "playing", "tab"],
    then(() => player.control({...values, live: Object.fromEntries(liveNames.map((name) => [name, values[name]]))})),
  )
  const redraw = then(() => {
    shown = [] // so that a paused run is drawn again too
  })
  watchOverlay(redraw)
  on("network", redraw)
  watchNames(redraw)
  new MutationObserver(redraw).observe(triangles, {attributeFilter: ["hidden"]})
  document.addEventListener("visibilitychange", wake)
  on("scene", (scene) => then(() => player.show(scene))())
  on(
    "restart",
    then(() => player.restart()),
  )
  const firstScene = new Promise((come) => on("scene", come))
  /** A press waits until there is the run that it is meant for. @param {string} button @param {() => void} change */
  const onPress = (button, change) => onClick(button, () => firstScene.then(() => afterReading(then(change))))
  onPress("[data-do=reset]", () => player.restart())
  onPress("#step", () => player.step())
  onClick("#step", () => choose({playing: false}))
  onPress("#skip", () => {
    const stuck = player.playbacks.find(
      ({now, live}) => now && !differences(now.live, live) && now.status.kind === "stuck",
    )?.now
    if (stuck) showNote(`There is no consensus to skip to. ${stuck.status.full}`)
    player.skip()
  })
  onPress("#keep-going", () => player.keepGoing())
  onClick("#keep-going", () => choose({playing: true}))
  onPress("#next-run", () => player.nextRun())
  offerPersuasion(player, wake)
  return player
}

/** @param {Player} player */
function showRuns({playbacks, earlier, number, canGoOn}) {
  const sentences = playbacks.map((playback, side) => {
    const {suffix, trajectory} = sides[side]
    const {step, end} = /** @type {import("../play/playback.js").Frame} */ (playback.now)
    const status = statusOf(playback)
    const altered = playback.converted
      ? ` You converted ${playback.converted}.`
      : playback.mixed
        ? ` ${playback.mixed} changed on the way.`
        : ""
    const how = end?.skipped ? " Skipped ahead exactly." : end ? altered : ""
    const sentence =
      (playbacks.length > 1 || document.body.dataset.staged === "true" ? status.brief : status.full) + how
    if (!triangles.hidden && !isTriangleSmall()) trajectory.show(playback, earlier[side])
    setTexts({
      [`sweep${suffix}`]: end?.clock ?? CLOCK.format(step / playback.N),
      [`status${suffix}`]: sentence,
      [`agents_status${suffix}`]: isTriangleSmall() ? sentence : status.brief,
    })
    setFlags({[`status${suffix}`]: status.kind})
    return sentence
  })
  const [playback] = playbacks
  const latest = playbacks.reduce((a, b) => (logTime(b) > logTime(a) ? b : a))
  setTexts({agents_sweep: latest.now?.end?.clock ?? CLOCK.format(latest.turns / latest.N)})
  const holders = cornersOf(playback)
  const last = playback.stepping && playback.now?.last
  const names = playback.counts.map((_, opinion) => nameOf(opinion))
  const tally = last && playback.now ? tallyInWords(last, playback.now.opinions[last[0]], names, values.rule) : ""
  setTexts({tally, number: `${number + 1}`, move_from: labelOf(holders[0]), move_to: labelOf(holders[1])})
  setFlags({stepping: Boolean(last), ending: playback.endless ? "endless" : canGoOn && !isHandout ? "open" : "usual"})
  showPersuasion(playback)
  announce(playbacks, values.playing ? "" : tally, sentences)
}

/** The server's, but with the name that a lesson has given to the winner. @param {Playback} playback */
function statusOf(playback) {
  const {status, end} = /** @type {import("../play/playback.js").Frame} */ (playback.now)
  const name = end?.agreed && givenName(playback.counts.indexOf(Math.max(...playback.counts)))
  if (!end || !name) return status
  const sentence = `${capitalised(name)} wins after ${end.clock} sweeps.`
  return {...status, full: sentence, brief: sentence}
}

/** @param {Playback} playback */
const logTime = ({now, N}) => now?.end?.log10 ?? Math.log10((now?.step ?? 0) / N)

/** @param {Playback} playback */
const cornersOf = (playback) => (playback.counts.length > 3 ? playback.trail.holders : [0, 1, 2])

/** @param {Player} player @param {boolean} agentsToo */
function showSmallPanes({playbacks, earlier}, agentsToo) {
  const [playback] = playbacks
  leaders.show(playback, earlier[0])
  regions.showPoint(playback, cornersOf(playback))
  if (agentsToo) showAgents(playbacks)
}

/** It is then drawn with the charts. */
const isTriangleSmall = () => document.body.dataset.large === "network"

/** A lesson's name for it, or else what tells it from the other. @param {string} suffix */
const nameOfCrowd = (suffix) =>
  textOf(one(`[data-text=crowd_name${suffix}]`)) || textOf(one(`[data-text=contrast${suffix}]`))

/** @param {Player} player */
function showCharts(player) {
  const {playbacks} = player
  const [playback] = playbacks
  if (!playback.now) return
  for (const [side, each] of playbacks.entries()) sides[side].shares.show(each)
  if (playback.run.setting.network) {
    rivals.show(
      playbacks,
      sides.map(({suffix}) => nameOfCrowd(suffix)),
    )
    if (!triangles.hidden && isTriangleSmall()) sides[0].trajectory.show(playback, player.earlier[0])
  } else showSmallPanes(player, true)
  markWatched(playback.mixed || playback.converted || playback.endless ? NaN : logTime(playback))
}

let announced = ""

/**
 * A screen reader hears of each turn of events once, and of steps only when they are asked for.
 * @param {Playback[]} playbacks @param {string} tally @param {string[]} sentences
 */
function announce(playbacks, tally, sentences) {
  const turn = `${playbacks.map(({now}) => now?.status.kind)} ${tally} ${values.veiled}`
  if (turn !== announced) setTexts({announcement: values.veiled ? "" : [tally, ...sentences].join(" ")})
  announced = turn
}

function layMaps() {
  for (const {trajectory, map} of sides) if (map) trajectory.showMap(map, values.underlay && !values.veiled)
  if (sides[0].map) regions.showMap(sides[0].map, !values.veiled)
}

onEach("maps", (picture, side) => {
  sides[Number(side)].map = picture
  layMaps()
  if (side === "0") setTexts({top_rate: picture.top})
})
watch(["underlay", "veiled"], layMaps)
sides[0].trajectory.onTap = (x, y) => one(".start").hidden || act("start-at", {x, y})
