// The agents as marks, with the links of the latest step.

const crowd = {opinions: "", c: 0, step: null, due: false}

// Each opinion has a shape as well as a colour: the corners of a polygon, or none for a disc.
const SHAPES = [[0], [4, 0.125], [3, 0], [4, 0], [3, 0.5], [5, 0], [6, 0]]

function tracePolygon(path, x, y, radius, [corners, turn]) {
  if (!corners) {
    path.moveTo(x + radius, y)
    return path.arc(x, y, radius, 0, 2 * Math.PI)
  }
  const reach = radius * (corners < 5 ? 1.24 : 1.08)
  for (let i = 0; i <= corners; i++) {
    const angle = 2 * Math.PI * (turn + i / corners)
    path[i ? "lineTo" : "moveTo"](x + reach * Math.sin(angle), y - reach * Math.cos(angle))
  }
}

function paintMarks(pen, opinion, places, radius) {
  pen.beginPath()
  for (const [x, y] of places) tracePolygon(pen, x, y, radius, SHAPES[opinion % SHAPES.length])
  pen.fillStyle = OPINIONS[opinion].colour
  pen.fill()
}

function showAgents(name, value) {
  crowd[name] = value
  // A large crowd is slow to draw, and no single mark in it can be followed: 8 pictures a second will do.
  if (!crowd.due) setTimeout(() => requestAnimationFrame(drawAgents), crowd.opinions.length / 24)
  crowd.due = true
}

function drawAgents() {
  crowd.due = false
  const canvas = document.getElementById("agents"), {opinions, c, step} = crowd
  const {width, height} = crowd.size ?? {}, scale = devicePixelRatio
  const opinionOf = (i) => opinions.charCodeAt(i) - 97, counts = Array(c).fill(0)
  for (let i = 0; i < opinions.length; i++) counts[opinionOf(i)]++
  listCounts(counts)
  if (!opinions || !width || !height) return
  const pixels = {width: Math.round(width * scale), height: Math.round(height * scale)}
  if (canvas.width !== pixels.width || canvas.height !== pixels.height) Object.assign(canvas, pixels)
  const pen = canvas.getContext("2d")
  pen.setTransform(scale, 0, 0, scale, 0, 0)
  pen.clearRect(0, 0, width, height)

  const columns = Math.ceil(Math.sqrt((opinions.length * width) / height)), rows = Math.ceil(opinions.length / columns)
  const cell = Math.min(width / (columns + 0.6), height / (rows + 0.6), 44), radius = 0.37 * cell
  const place = (i) => [
    width / 2 + ((i % columns) - (columns - 1) / 2) * cell,
    height / 2 + (Math.floor(i / columns) - (rows - 1) / 2) * cell,
  ]
  const camps = (agents) => {
    const places = Array.from({length: c}, () => [])
    for (const i of agents) places[opinionOf(i)].push(place(i))
    return places
  }

  const everyone = camps(Array(opinions.length).keys())
  pen.globalAlpha = step ? 0.2 : 1
  everyone.forEach((places, opinion) => paintMarks(pen, opinion, places, radius))
  if (step) drawStep(pen, camps(step.links), place(step.agent), opinionOf(step.agent), radius)
}

function drawStep(pen, heard, [x, y], outcome, radius) {
  const links = heard.flat().length
  heard.forEach((places, opinion) => {
    pen.beginPath()
    for (const end of places) pen.moveTo(x, y), pen.lineTo(...end)
    Object.assign(pen, {globalAlpha: Math.min(0.7, 4 / Math.sqrt(links)), strokeStyle: OPINIONS[opinion].colour, lineWidth: 1})
    pen.stroke()
  })
  pen.globalAlpha = 1
  heard.forEach((places, opinion) => paintMarks(pen, opinion, places, radius))
  const size = Math.max(radius, 5)
  pen.beginPath()
  pen.arc(x, y, 1.7 * size, 0, 2 * Math.PI)
  Object.assign(pen, {fillStyle: "white", strokeStyle: "#1d2433", lineWidth: 2.5})
  pen.fill()
  pen.stroke()
  paintMarks(pen, outcome, [[x, y]], size)
}

function listCounts(counts) {
  const list = document.getElementById("counts")
  if (list.children.length !== counts.length) {
    list.classList.toggle("crowded", counts.length > 3)
    list.replaceChildren(...counts.map((_, opinion) => {
      const mark = element("canvas", {width: 28, height: 28, className: "mark"})
      paintMarks(mark.getContext("2d"), opinion, [[14, 14]], 11)
      const name = element("span", {textContent: ` ${OPINIONS[opinion].name}`, className: "name"})
      return element("li", {title: OPINIONS[opinion].name}, mark, element("span", {}, `${opinion + 1}`, name, ":"), element("b"))
    }))
  }
  counts.forEach((count, opinion) => setText(list.children[opinion].lastChild, `${count}`))
}

new ResizeObserver(([entry]) => showAgents("size", entry.contentRect)).observe(document.getElementById("agents").parentElement)
