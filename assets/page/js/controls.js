// Native controls: data-param holds a value, data-set and data-toggle set one, and data-do asks for an action.

const values = {}
let noteTimer

function logBounds(input) {
  return input.dataset.log.split(",").map(Number)
}

// A log slider moves in round numbers, and in ones at its small end.
function fromLogSlider(input) {
  const [low, high] = logBounds(input), exact = low * (high / low) ** (input.value / input.max)
  const grain = exact < 60 ? 1 : exact < 200 ? 5 : exact < 1000 ? 10 : 50
  return Math.round(exact / grain) * grain
}

function readControl(input) {
  if (input.type === "checkbox") return input.checked
  return input.dataset.log ? fromLogSlider(input) : input.value
}

function writeControl(input, value) {
  if (input.type === "checkbox") input.checked = value
  else if (input.type === "radio") input.checked = input.value === value
  else if (input.dataset.log) {
    const [low, high] = logBounds(input)
    if (fromLogSlider(input) !== Number(value)) input.value = (input.max * Math.log(value / low)) / Math.log(high / low)
    input.setAttribute("aria-valuetext", value)
  } else if (!input.dataset.editing) input.value = value ?? ""
}

function showValue(name, value) {
  values[name] = value
  for (const input of all(`[data-param=${name}]`)) writeControl(input, value)
  for (const button of all(`[data-toggle=${name}]`)) setText(button, value ? button.dataset.on : button.dataset.off)
  if (["tab", "compare", "overlay"].includes(name)) document.body.dataset[name] = value
  if (name === "present") document.documentElement.classList.toggle("present", value)
  if (name === "speed") showText("speed", SPEEDS[value - 1])
  if (name === "tab")
    for (const tab of all("[role=tab]")) {
      tab.setAttribute("aria-selected", tab.value === value)
      tab.tabIndex = tab.value === value ? 0 : -1
    }
}

function choose(name, value) {
  showNote("")
  showValue(name, value)
  request(name === "lesson" ? {lesson: value, step: 1} : {[name]: value})
}

for (const input of all("[data-param]")) {
  const name = input.dataset.param
  if (input.dataset.initial) writeControl(input, input.dataset.initial)
  if (["text", "number"].includes(input.type)) {
    input.addEventListener("input", () => (input.dataset.editing = true))
    input.addEventListener("blur", () => delete input.dataset.editing)
  }
  input.addEventListener(input.type === "range" ? "input" : "change", () => {
    delete input.dataset.editing
    choose(name, readControl(input))
  })
  if (input.dataset.log)
    input.addEventListener("keydown", (event) => {
      const direction = {ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1}[event.key]
      if (!direction) return
      event.preventDefault()
      const before = fromLogSlider(input)
      for (let i = 0; i < 50 && fromLogSlider(input) === before; i++) input.value = Number(input.value) + direction
      choose(name, fromLogSlider(input))
    })
}

function onClick(selector, handle) {
  for (const node of all(selector)) node.addEventListener("click", () => handle(node))
}

onClick("[data-set]", (button) => choose(button.dataset.set, button.value))
onClick("[data-toggle]", (button) => choose(button.dataset.toggle, button.textContent === button.dataset.off))
onClick("[data-do]", (button) => act(button.dataset.do))

all("[role=tablist]")[0].addEventListener("keydown", (event) => {
  const tabs = all("[role=tab]"), here = tabs.indexOf(event.target)
  const next = tabs.at({ArrowRight: (here + 1) % tabs.length, ArrowLeft: here - 1, Home: 0, End: -1}[event.key] ?? here)
  if (next !== event.target) next.focus(), next.click()
})

function showNote(text) {
  setText(document.getElementById("note"), text)
  document.body.dataset.noted = Boolean(text)
  clearTimeout(noteTimer)
  if (text) noteTimer = setTimeout(showNote, 20000, "")
}
onClick("#dismiss", () => showNote(""))
