// The Live tab's panes as files: each as a figure, and the path as CSV. Python makes them.

import {act} from "../page/actions.js"
import {all, onClick, one, textOf} from "../page/dom.js"
import {offer} from "../page/saving.js"
import {heardAgents} from "../play/step.js"

/** @typedef {import("../play/player.js").Player} Player */

/** What only the page knows of its panes: see dashboard/views/live/shown.py. @param {Player} player */
function shown({playbacks, earlier}) {
  const sides = playbacks.flatMap((playback, side) => {
    const {now, trail, counts, mixed, converted, N} = playback
    if (!now) return []
    return {
      run: playback.history(),
      earlier: earlier[side].map(({history}) => history),
      counts,
      corners: trail.holders,
      log10: mixed || converted || playback.endless || !now.step ? null : (now.end?.log10 ?? Math.log10(now.step / N)),
    }
  })
  const now = playbacks[0]?.stepping ? playbacks[0].now : null
  if (!now?.last) return {sides, step: null}
  const heard = heardAgents(now)
  return {sides, step: {listener: now.last[0], heard, tally: textOf(one("[data-text=tally]"))}}
}

/** @param {Player} player */
export function offerFiles(player) {
  for (const {dataset} of all("section[data-pane] [data-picture][value=python]"))
    offer(dataset.picture ?? "", () => shown(player))

  onClick("#save-path", () => act("download-paths", {sides: shown(player).sides}))
}
