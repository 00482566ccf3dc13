// The Live tab's panes as files: each as a figure, and the run's path as CSV.

import {panelOf} from "../export/panels.js"
import {offer} from "../export/sheet.js"
import {colours, dashes, opinions} from "../page/constants.js"
import {all, onClick, one, textOf} from "../page/dom.js"
import {saveFile} from "../page/downloads.js"
import {showNote} from "../page/news.js"
import {values} from "../page/state.js"
import {legends} from "../plots/marks.js"
import {paintAgents, shapeOf} from "./agents.js"
import {ecdfPlot} from "./ecdf.js"
import {regions, sides} from "./tab.js"

/** @typedef {import("../plots/marks.js").Entry} Entry */

/** @param {string} name */
const said = (name) => textOf(one(`[data-text=${name}]`))
/** @param {string} label @param {Entry["marker"]} marker @returns {Entry} */
const mark = (label, marker, colour = colours.ink, hollow = false) => ({label, marker, colour, hollow, width: 0})
/** @param {number} opinion */
const named = (opinion) => `opinion ${opinion + 1}`
const NOW = mark("the run now", "circle", colours.watched)

/** What the key beside the map says. @returns {{legend: Entry[], note: string}} */
function mapKey() {
  const {palette = [], top = ""} = sides[0].map ?? {}
  const rate = values.overlay === "rate"
  const shades = (rate ? [0, 0.25, 0.5, 0.75, 1] : []).map((part) => ({
    label: `${Number((part * Number(top)).toFixed(3))}`,
    fill: palette[Math.round(part * (palette.length - 1))],
  }))
  const heat = rate ? `Shading: the chance per step that ${said("move_from")} turns into ${said("move_to")}. ` : ""
  const few = values.c > 3 ? " The map is as if just these three opinions were left." : ""
  if (values.eta) {
    const arrows = {label: "the true flow, as N → ∞", colour: rate ? colours.series[1] : colours.muted, width: 1.3}
    const fixed = [mark("consensus", "circle"), mark("two-camp trap", "square")]
    const legend = [...shades, arrows, ...fixed, mark("unstable fixed point", "circle", colours.ink, true)]
    return {legend, note: `${heat || "Tints show where the flow ends. "}The paper's blocks need η = N.${few}`}
  }
  const legend = [
    ...shades,
    ...(rate ? [{label: "its boundary", colour: colours.series[1], width: 2.5}] : []),
    mark("consensus", "circle"),
    ...(values.p < 0.5 ? [mark("two-camp trap", "square")] : []),
    ...(values.p > 0.5 ? [{label: "frozen stretch", colour: colours.ink, width: 5}] : []),
  ]
  return {legend, note: (heat || "Each block leads to a win or to a stand-off (1 v 2).") + few}
}

/** @param {import("../play/player.js").Player} player */
export function offerPictures(player) {
  const playing = () => sides.slice(0, player.reels.length)
  /** @param {number} count of the populations that are shown */
  const settings = (count = player.reels.length) => {
    const own = playing().map(({suffix}) => `${said(`setting${suffix}`)}, after ${said(`sweep${suffix}`)} sweeps`)
    const mixed = player.reels.some((reel) => reel.mixed) ? " · p changed on the way" : ""
    return `${own.slice(0, count).join(" · ")} · seed ${values.seed}, run ${player.number + 1}${mixed}`
  }
  /** @param {"trajectory" | "shares"} plot */
  const panels = (plot) =>
    playing().map((side) => {
      const panel = panelOf(side[plot])
      return panel && {...panel, name: values.compare ? said(`contrast${side.suffix}`) : ""}
    })
  const counts = () => player.reels[0]?.counts ?? []

  offer("run", () => {
    const key = values.underlay ? mapKey() : {legend: [], note: ""}
    const paths = playing().map(({suffix}, side) => ({
      label: values.compare ? `path at ${said(`contrast${suffix}`)}` : "path",
      colour: colours.series[side],
      width: 2.4,
    }))
    const earlier = player.earlier[0]?.length ? [{label: "earlier runs", colour: `${colours.muted}4d`, width: 1.3}] : []
    const note = `${values.c > 3 ? textOf(one(".hint .many")) : ""} ${key.note}`
    const legend = [...paths, ...earlier, NOW, ...key.legend]
    return {title: "The path of one run", settings: settings(), panels: panels("trajectory"), legend, note}
  })
  offer("shares", () => ({
    title: "Shares over time",
    settings: settings(),
    panels: panels("shares"),
    legend: counts().map((_, i) => ({
      label: named(i),
      colour: opinions[i].colour,
      dash: dashes[i % dashes.length],
      width: 2.2,
    })),
  }))
  offer("agents", () => ({
    title: "The agents",
    settings: settings(1),
    panels: player.reels
      .slice(0, 1)
      .map((reel) => reel.now && {width: 600, height: 380, draw: (pen, box) => paintAgents(pen, reel, box)}),
    legend: counts().map((count, i) => mark(`${named(i)}: ${count}`, shapeOf(i), opinions[i].colour)),
    note: said("tally"),
  }))
  offer("regions", () => {
    const {legend, note} = mapKey()
    return {
      title: "What pulls the run",
      settings: settings(1),
      panels: [panelOf(regions)],
      legend: [...legend, NOW],
      note,
    }
  })
  offer("ecdf", () => ({
    title: "Sweeps to consensus",
    settings: `${playing()
      .map(({suffix}) => said(`setting${suffix}`))
      .join(" · ")} · seed ${values.seed} · ${said("runs")} runs`,
    panels: [panelOf(ecdfPlot)],
    legend: legends.get("ecdf") ?? [],
    note: `${values.compare ? `At ${said("contrast")}: median` : "Median"} ${said("median")} sweeps; mean ${said("mean")}${said("method")}. ${said("by_deadline")} ${said("remark")}`,
  }))

  onClick("#save-path", () => {
    const reels = player.reels.filter((reel) => reel.now)
    if (!reels.length) showNote("There is no run yet.")
    for (const {trail, run, p, N, mixed} of reels) {
      const setting = `p${mixed ? "-varied" : p}_c${run.start.length}_N${N}${run.eta < N ? `_eta${run.eta}` : ""}`
      const name = `path_${setting}_seed${run.seed}_run${player.number + 1}${run.side ? "_compared" : ""}.csv`
      saveFile(name, new Blob([trail.toCsv()], {type: "text/csv"}))
    }
  })
}

// A menu closes when anything but itself is chosen.
const menus = all("details.save")
addEventListener("click", ({target}) => {
  for (const menu of menus)
    if (!menu.firstElementChild?.contains(/** @type {Node} */ (target))) menu.removeAttribute("open")
})
addEventListener("keydown", ({key}) => {
  for (const menu of key === "Escape" ? menus : []) menu.removeAttribute("open")
})
