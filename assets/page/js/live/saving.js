// The Live tab's panes as files: each as a figure, for which Python is sent the runs, and the path as CSV.

import {all, onClick, one, textOf} from "../page/dom.js"
import {saveFile} from "../page/files.js"
import {showNote} from "../page/messages.js"
import {offer} from "../page/saving.js"
import {optionsInFileName} from "../page/setting.js"
import {heardAgents} from "../play/step.js"
import {pinned} from "./ecdf.js"

/** @param {string} name */
const said = (name) => textOf(one(`[data-text=${name}]`))

/** @param {import("../play/trail.js").Point[]} points */
const unbroken = (points) => points.filter(({x}) => !Number.isNaN(x))

/** @param {import("../play/player.js").Player} player @returns {Protocol.Watched[]} */
function watched({playbacks, earlier, number}) {
  return playbacks.flatMap(({now, trail, counts, stepping, mixed, converted, N}, side) => {
    if (!now) return []
    const last = stepping ? now.last : null
    const points = unbroken(trail.points)
    return {
      number: number + 1,
      steps: points.map(({step}) => step),
      counts: points.map((point) => point.counts),
      earlier: earlier[side].map((points) => unbroken(points).map((point) => point.counts)),
      now: counts,
      corners: trail.holders,
      opinions: [...now.opinions],
      listener: last?.[0] ?? null,
      heard: last ? heardAgents(now.opinions, last, now.step) : [],
      tally: said("tally"),
      clock: said(side ? "sweep2" : "sweep"),
      log10: mixed || converted || !now.step ? null : (now.end?.log10 ?? Math.log10(now.step / N)),
      mixed,
      converted,
    }
  })
}

/** @param {import("../play/player.js").Player} player */
export function offerFiles(player) {
  for (const {dataset} of all("section[data-pane] [data-picture][value=python]"))
    offer(dataset.picture ?? "", () => ({runs: watched(player), pins: pinned()}))

  onClick("#save-path", () => {
    const playbacks = player.playbacks.filter((playback) => playback.now)
    if (!playbacks.length) showNote("There is no run yet.")
    for (const {trail, run, p, N, mixed, converted} of playbacks) {
      const setting = `p${mixed ? "-varied" : p}_c${run.setting.c}_N${N}${optionsInFileName(run.setting)}`
      const name = `path_${setting}_seed${run.seed}_run${player.number + 1}${run.side ? "_compared" : ""}${converted ? "_persuaded" : ""}.csv`
      saveFile(name, new Blob([trail.toCsv()], {type: "text/csv"}))
    }
  })
}
