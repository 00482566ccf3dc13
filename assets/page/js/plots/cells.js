// The numbers in the cells of a heat map. They shrink to fit, and are left out where they would be too small to read.

import {penOf} from "./marks.js"

const LEAST = 9 // pixels of type
const MARGIN = 5 // ems of a plot's width that its axis takes

const pen = penOf(document.createElement("canvas"))

/** They are fitted again whenever the plot's size changes. @param {import("./plot.js").Plot} plot @param {string[]} texts @param {number} columns */
export function fitCellLabels(plot, texts, columns) {
  plot.resized = () =>
    plot.change("cell labels", () => {
      const labels = plot.view.model.renderers.find((/** @type {Model} */ {glyph}) => glyph.type === "Text")
      if (!labels) return
      const {width, type} = plot.size
      pen.font = `${type}px ${labels.glyph.text_font.value}`
      const widest = Math.max(...texts.map((text) => pen.measureText(text).width), 1)
      const pixels = type * Math.min(1, (0.92 * (width - MARGIN * type)) / columns / widest)
      labels.visible = pixels >= LEAST
      labels.glyph.setv({text_font_size: `${pixels}px`})
    })
  plot.resized()
}
