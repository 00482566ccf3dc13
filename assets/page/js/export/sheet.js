// A figure that stands alone, with its title, settings, legend and note, saved as SVG or as a large PNG of that SVG.

import {colours} from "../page/constants.js"
import {element, onClick} from "../page/dom.js"
import {saveFile} from "../page/downloads.js"
import {showNote} from "../page/news.js"
import {paintSwatch, penOf} from "../plots/marks.js"
import {TYPE, widthOf} from "./panels.js"
import {SvgPen} from "./svg.js"

/**
 * @typedef {{title: string, settings: string, panels: (import("./panels.js").Panel | null)[],
 *   legend: import("../plots/marks.js").Entry[], note?: string}} Sheet A panel is null until it has something to show.
 */

const MARGIN = 16
const PNG_WIDTH = 2400

/** @template T @param {T[]} items @param {(item: T) => number} size @param {number} room @returns {T[][]} */
function wrapped(items, size, room) {
  /** @type {T[][]} */
  const rows = []
  let used = Infinity
  for (const item of items) {
    if (used + size(item) > room) [used, rows[rows.length]] = [0, []]
    rows[rows.length - 1].push(item)
    used += size(item)
  }
  return rows
}

/** @param {Sheet} sheet @param {import("./panels.js").Panel[]} panels */
function drawSheet({title, settings, legend, note = ""}, panels) {
  const pen = new SvgPen()
  const plots = panels.reduce((sum, {width}) => sum + width, 0)
  const room = Math.max(plots, 600)
  let y = MARGIN
  /** @param {string} text @param {number} size @param {string} colour */
  const paragraph = (text, size, colour, bold = false) => {
    const words = text.match(/\S+(?: = \S+)?/g) ?? []
    for (const line of wrapped(words, (word) => widthOf(`${word} `, size * (bold ? 1.08 : 1)), room)) {
      pen.write(line.join(" "), MARGIN, y + 0.65 * size, {size, colour, bold})
      y += 1.35 * size
    }
    y += words.length ? 5 : 0
  }
  paragraph(title, 18, colours.ink, true)
  paragraph(settings, TYPE, colours.muted)

  let left = MARGIN + (room - plots) / 2
  y += panels.some(({name}) => name) ? 28 : 4
  for (const {width, height, name = "", draw} of panels) {
    pen.write(name, left + width / 2, y - 14, {size: 15, colour: colours.ink, anchor: "middle", bold: true})
    draw(pen, {left, top: y, width, height})
    left += width
  }
  y += Math.max(...panels.map(({height}) => height)) + 8

  const size = (/** @type {{label: string}} */ {label}) => 44 + widthOf(label)
  for (const row of wrapped(legend, size, room)) {
    let x = MARGIN + Math.max(0, (room - row.reduce((sum, entry) => sum + size(entry), 0)) / 2)
    for (const entry of row) {
      paintSwatch(pen, entry, x, y)
      pen.write(entry.label, x + 34, y + 7, {size: TYPE, colour: colours.ink})
      x += size(entry)
    }
    y += 22
  }
  y += 4
  paragraph(note, 12, colours.muted)
  return pen.file(title, room + 2 * MARGIN, Math.ceil(y + MARGIN / 2))
}

/** @param {string} svg @returns {Promise<Blob | null>} */
async function asPng(svg) {
  const image = element("img", {src: `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`})
  await image.decode()
  const canvas = element("canvas", {width: PNG_WIDTH, height: Math.round((PNG_WIDTH * image.height) / image.width)})
  penOf(canvas).drawImage(image, 0, 0, canvas.width, canvas.height)
  return new Promise((done) => canvas.toBlob(done))
}

/** Make the SVG and PNG buttons of a figure work. @param {string} name @param {() => Sheet} describe */
export function offer(name, describe) {
  onClick(`[data-picture=${name}]`, async ({value: kind}) => {
    const sheet = describe()
    const panels = sheet.panels.filter((panel) => panel !== null)
    if (panels.length < Math.max(1, sheet.panels.length)) return showNote("This figure has no picture yet.")
    const svg = drawSheet(sheet, panels)
    const file = kind === "svg" ? new Blob([svg], {type: "image/svg+xml"}) : await asPng(svg).catch(() => null)
    if (file) saveFile(`plurality-${name}.${kind}`, file)
    else showNote("This browser could not make the PNG. The SVG holds the same picture.")
  })
}
