// What dashboard/page/template.py puts into every page.

import {embeddedJson} from "./dom.js"

/**
 * @type {{
 *   version: string, scripts: string[], dashes: string[], layouts: Record<string, object>,
 *   opinions: {name: string, colour: string, ink: string}[],
 *   colours: {series: string[], muted: string, watched: string, ink: string, grid: string},
 *   shapes: string[], curves: Record<string, {colour: string, dash: string, width: number, stairs: boolean}[]>,
 *   settingNames: (keyof Protocol.Values)[], options: {name: keyof Protocol.Values, symbol: string, usual: unknown}[],
 *   variantNames: (keyof Protocol.Values)[], liveNames: (keyof Protocol.Values)[],
 *   figurePanes: Record<string, string>, recent: number,
 *   speeds: {label: string, agents: number, sweeps: number}[],
 * }}
 */
export const {
  version,
  scripts,
  dashes,
  shapes,
  curves,
  layouts,
  opinions,
  colours,
  speeds,
  settingNames,
  options,
  variantNames,
  liveNames,
  figurePanes,
  recent,
} = embeddedJson("constants")

/** In the frame of a Panel component, where the address, the history and the storage are its host's. */
export const framed = location.protocol === "about:" && !document.getElementById("recording")

export const calm = matchMedia("(prefers-reduced-motion: reduce)").matches
