// A pen that writes SVG. It keeps to what every editor reads: presentation attributes, and text as text.

export const FONT = "Arial, Helvetica, sans-serif"

/** @param {unknown} text */
function escaped(text) {
  const legal = `${text}`.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ")
  return legal.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`)
}

/** @param {number} number */
const short = (number) => Number(number.toFixed(2))

/** @param {string} name @param {Record<string, unknown>} attributes Undefined ones are left out. @param {string} [inside] */
export function tag(name, attributes, inside) {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined)
  const written = given.map(([key, value]) => ` ${key}="${escaped(typeof value === "number" ? short(value) : value)}"`)
  return `<${name}${written.join("")}${inside === undefined ? "/>" : `>${inside}</${name}>`}`
}

export class SvgPen {
  fillStyle = "black"
  strokeStyle = "black"
  lineWidth = 1
  globalAlpha = 1
  /** @type {string[]} */
  parts = []
  #path = ""
  #dash = ""
  #clips = 0

  beginPath() {
    this.#path = ""
  }

  /** @param {number} x @param {number} y */
  moveTo(x, y) {
    this.#path += `M${short(x)} ${short(y)}`
  }

  /** @param {number} x @param {number} y */
  lineTo(x, y) {
    this.#path += `L${short(x)} ${short(y)}`
  }

  /** Always a whole circle. @param {number} x @param {number} y @param {number} radius */
  arc(x, y, radius) {
    const half = (/** @type {number} */ side) =>
      `A${short(radius)} ${short(radius)} 0 0 1 ${short(x + side * radius)} ${short(y)}`
    this.moveTo(x + radius, y)
    this.#path += `${half(-1)}${half(1)}Z`
  }

  /** Begins a path, which breaks where a place is not finite. @param {number[][]} places */
  through(places) {
    this.beginPath()
    let down = false
    for (const [x, y] of places) {
      const finite = Number.isFinite(x + y)
      if (finite) this[down ? "lineTo" : "moveTo"](x, y)
      down = finite
    }
  }

  /** @param {Iterable<number>} lengths */
  setLineDash(lengths) {
    this.#dash = [...lengths].join(" ")
  }

  fill() {
    if (this.#path) this.parts.push(tag("path", {d: this.#path, ...this.#paint("fill", this.fillStyle)}))
  }

  stroke() {
    const line = {
      "stroke-width": this.lineWidth,
      "stroke-linejoin": "round",
      "stroke-dasharray": this.#dash || undefined,
    }
    const paint = this.#paint("stroke", this.strokeStyle)
    if (this.#path) this.parts.push(tag("path", {d: this.#path, fill: "none", ...paint, ...line}))
  }

  /** @param {number} x @param {number} y @param {number} width @param {number} height */
  fillRect(x, y, width, height) {
    this.parts.push(tag("rect", {x, y, width, height, ...this.#paint("fill", this.fillStyle)}))
  }

  /**
   * y is the middle of the line, and `angle` turns it anticlockwise, in radians.
   * @param {string} text @param {number} x @param {number} y
   * @param {{size: number, colour: string, anchor?: "middle" | "end", bold?: boolean, angle?: number}} style
   */
  write(text, x, y, {size, colour, anchor, bold, angle}) {
    const transform = angle ? `rotate(${short((-angle * 180) / Math.PI)} ${short(x)} ${short(y)})` : undefined
    const type = {"font-size": size, "font-weight": bold ? "bold" : undefined, "text-anchor": anchor}
    const attributes = {x, y: y + 0.35 * size, ...type, ...this.#paint("fill", colour), transform}
    if (text) this.parts.push(tag("text", attributes, escaped(text)))
  }

  /** Draw only inside the present path. @param {() => void} draw */
  clipped(draw) {
    const id = `clip${++this.#clips}`
    this.parts.push(tag("clipPath", {id}, tag("path", {d: `${this.#path}Z`})), `<g clip-path="url(#${id})">`)
    draw()
    this.parts.push("</g>")
  }

  /** @param {string} title @param {number} width @param {number} height */
  file(title, width, height) {
    const spaces = {xmlns: "http://www.w3.org/2000/svg", "xmlns:xlink": "http://www.w3.org/1999/xlink"}
    const parts = ["", tag("title", {}, escaped(title)), tag("rect", {width, height, fill: "white"}), ...this.parts, ""]
    const page = {width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT}
    return `<?xml version="1.0" encoding="UTF-8"?>\n${tag("svg", {...spaces, ...page}, parts.join("\n"))}\n`
  }

  /** SVG 1.1 has no colours with an alpha. @param {string} role @param {string} colour */
  #paint(role, colour) {
    const [, plain = colour, alpha = "ff"] = colour.match(/^(#[\da-f]{6})([\da-f]{2})$/i) ?? []
    const opacity = (this.globalAlpha * Number.parseInt(alpha, 16)) / 255
    return {[role]: plain, [`${role}-opacity`]: opacity < 1 ? opacity : undefined}
  }
}
