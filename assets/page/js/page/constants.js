// What dashboard/page/template.py puts into every page.

import {carried} from "./dom.js"

/**
 * @type {{
 *   version: string, bokeh: string, dashes: string[], layouts: Record<string, object>,
 *   opinions: {name: string, colour: string, ink: string}[],
 *   colours: {series: string[], muted: string, watched: string, ink: string, grid: string},
 *   speeds: {label: string, agents: number, sweeps: number}[],
 * }}
 */
export const {version, bokeh, dashes, layouts, opinions, colours, speeds} = carried("constants")

export const calm = matchMedia("(prefers-reduced-motion: reduce)").matches
