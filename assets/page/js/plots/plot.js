// A Bokeh plot in the page. Its layout comes from dashboard/render/browser, and it is built when it first has room.
// Changes wait until it is whole.

import {unpack} from "../page/bytes.js"
import {one} from "../page/dom.js"
import {DASHES} from "./marks.js"

const REST = 1000 // milliseconds between two changes to a moving plot that is out of sight

let wake = () => {}
const loaded = new Promise((resolve) => {
  wake = () => resolve(true)
})
export const bokehHasLoaded = () => wake()

/** @type {Map<Model, Plot>} */
const plots = new Map()

/** @param {Model} model */
export function plotOf(model) {
  return plots.get(model)
}

/** @param {Element} box @returns {Plot | undefined} */
export function plotIn(box) {
  return /** @type {any} */ (box).plot
}

/** What the plots' own callbacks call, as `plurality.NAME`. @type {Record<string, (...args: any[]) => unknown>} */
export const hooks = {tapped: ({origin, x, y}) => plots.get(origin)?.onTap(x, y)}
Object.assign(globalThis, {plurality: hooks})

export class Plot {
  /** @type {Model} */
  view = null
  /** @type {(x: number, y: number) => void} */
  onTap = () => {}
  size = {width: 0, height: 0, type: 12, least: 12} // pixels: the last two of its type, and of the smallest that it may use
  /** @type {Map<string, () => void>} */
  #pending = new Map()
  /** @type {Map<string, Model>} */
  #models = new Map()
  /** @type {Map<string, Columns>} */
  #latest = new Map()
  /** @type {object | null} */
  #layout
  #box
  /** @type {number | null} */
  #top = null
  #inSight = true
  #changed = false
  #resting = 0

  /** @param {string} name @param {object} layout @param {boolean} [moving] If so, it rests while out of sight. */
  constructor(name, layout, moving = false) {
    this.#box = one(`[data-plot=${name}] .fit`)
    this.#layout = layout
    Object.assign(this.#box, {plot: this})
    new ResizeObserver(([{contentRect}]) => this.#resize(contentRect)).observe(this.#box)
    if (moving)
      new IntersectionObserver((entries) => {
        this.#inSight = entries[entries.length - 1].isIntersecting
        this.#apply()
      }).observe(this.#box)
  }

  /** A model of this plot. @param {string} name */
  find(name) {
    if (!this.#models.has(name)) this.#models.set(name, this.view.model.document.get_model_by_name(name))
    return this.#models.get(name)
  }

  /** Make a change once the plot can take it, unless a newer one has the same key. @param {string} key @param {() => void} change */
  change(key, change) {
    this.#pending.set(key, change)
    this.#apply()
  }

  /** @param {string} name of a data source @param {Columns} columns */
  fill(name, columns) {
    this.change(name, () => this.find(name).setv({data: patterned(columns)}, {check_eq: false}))
  }

  /** Fill several sources at once. An image arrives packed. @param {Record<string, Columns>} layers @param {string[]} palette */
  async fillLayers(layers, palette) {
    for (const [name, columns] of Object.entries(layers)) this.#latest.set(name, columns)
    const image = await Promise.all(Array.from(layers.image?.image ?? [], toImage))
    for (const [name, columns] of Object.entries(layers)) {
      if (this.#latest.get(name) !== columns) continue
      this.change(name, () => {
        if (name === "image") this.find("colours")?.setv({palette, high: palette.length + 0.5})
        this.find(name)?.setv(
          {data: name === "image" ? {...columns, image} : patterned(columns)},
          {check_eq: name !== "image"},
        )
      })
    }
  }

  resized() {}

  /** Bokeh by itself paints on every other frame at best. */
  paint() {
    if (this.#changed) this.view.paint?.()
    this.#changed = false
  }

  /** @returns {HTMLCanvasElement | undefined} */
  picture() {
    return this.view?.export("png").canvas
  }

  /** @param {DOMRectReadOnly} room */
  async #resize({width, height}) {
    if (!width || !height) return
    const style = getComputedStyle(this.#box)
    const type = Number.parseFloat(style.fontSize)
    this.size = {width, height, type, least: type * Number(style.getPropertyValue("--least-type"))}
    if (this.#box.matches(".ternary > *")) this.change("type", () => this.#fitType())
    this.resized()
    const layout = this.#layout
    if (!layout) return
    this.#layout = null
    await loaded
    const [view] = (await Bokeh.embed.embed_item(layout, this.#box)).roots
    await view.ready
    this.view = view
    plots.set(view.model, this)
    this.#apply()
  }

  /** Type grows and shrinks with a triangle, whose margins are in data units. */
  #fitType() {
    const {width, type, least} = this.size
    const most = width / (this.#box.closest("figure") ? 25 : 10) // a live triangle sheds words instead
    const pixels = Math.max(Math.min(least, most), Math.min(2 * type, width / 33))
    const text_font_size = `${pixels}px`
    // Type that is large for its plot needs more room above the top corner, which the bottom can spare.
    const {y_range} = this.view.model
    this.#top ??= y_range.end
    const lift = Math.max(0, (0.75 * pixels) / width - 0.012) + Number(this.#top) - y_range.end
    y_range.setv({start: y_range.start + lift, end: y_range.end + lift})
    for (const {glyph} of this.view.model.renderers) if (glyph.type === "Text") glyph.setv({text_font_size})
  }

  #apply() {
    if (!this.view || !this.#pending.size) return
    if (this.#inSight) return this.#applyNow()
    // It may yet be printed.
    this.#resting ||= setTimeout(() => {
      this.#resting = 0
      if (this.#box.offsetParent) this.#applyNow()
    }, REST)
  }

  #applyNow() {
    const changes = [...this.#pending.values()]
    this.#pending.clear()
    for (const change of changes) change()
    this.#changed = true
  }
}

/** What Bokeh makes of a dash's name differs by version, and must match our legends. @param {Columns} columns */
function patterned(columns) {
  return columns.dash ? {...columns, dash: Array.from(columns.dash, (name) => DASHES[name])} : columns
}

/** Bytes with a shape, which is all that Bokeh's image glyph asks for. @param {Protocol.Packed} packed */
async function toImage(packed) {
  return Object.assign(await unpack(packed), {shape: packed.shape, dimension: 2})
}
