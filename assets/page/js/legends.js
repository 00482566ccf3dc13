// Legends are lists in the page, so that they wrap on a phone and a screen reader can read them.

const legends = new Map()
const DASH_PATTERNS = {solid: [], dashed: [6], dotted: [2, 4], dotdash: [2, 4, 6, 4], dashdot: [6, 4, 2, 4]}
const MARKER_SHAPES = {circle: [0], square: [4, 0.125], triangle: [3, 0], diamond: [4, 0], inverted_triangle: [3, 0.5], hex: [6, 0.25]}
const MARKER_SIGNS = {plus: "✚", star: "★", x: "×"}

function swatch({fill, colour, dash, width, marker}) {
  const canvas = element("canvas", {width: 56, height: 28, className: fill ? "patch" : "stroke"})
  const pen = canvas.getContext("2d")
  pen.scale(2, 2)
  Object.assign(pen, {fillStyle: fill ?? colour, strokeStyle: colour, lineWidth: width ?? 1})
  if (fill) return pen.fillRect(0, 0, 28, 14), canvas
  pen.setLineDash(DASH_PATTERNS[dash])
  pen.moveTo(0, 7)
  pen.lineTo(28, 7)
  pen.stroke()
  pen.beginPath()
  if (marker in MARKER_SHAPES) tracePolygon(pen, 14, 7, 4.2, MARKER_SHAPES[marker]), pen.fill()
  else if (marker) Object.assign(pen, {font: "14px system-ui", textAlign: "center"}).fillText(MARKER_SIGNS[marker], 14, 12)
  return canvas
}

function showLegend(name, entries) {
  legends.set(name, entries)
  all(`[data-legend=${name}]`)[0].replaceChildren(...entries.map((entry) => element("li", {}, swatch(entry), entry.label)))
}
