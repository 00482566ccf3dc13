// The channel to the server: see dashboard/page/bridge.py. Text from the server is only ever set as text.

function all(selector) {
  return [...document.querySelectorAll(selector)]
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

function setText(node, text) {
  if (!node.firstChild) node.textContent = text
  else if (node.firstChild.data !== text) node.firstChild.data = text // unlike a new node, restyles nothing
}

// One change is on its way at a time, and newer values replace waiting ones, so a drag leaves no backlog.
const channel = {model: null, waiting: {}, travelling: null, early: []}

function send(message) {
  if (channel.model) channel.model.send_msg(message)
  else channel.early.push(message)
}

function request(changes) {
  Object.assign(channel.waiting, changes)
  if (connection.lost) keepInLink(changes)
  else if (!channel.travelling) sendWaiting()
}

function sendWaiting() {
  if (!Object.keys(channel.waiting).length) return
  channel.travelling = channel.waiting
  channel.waiting = {}
  send({set: channel.travelling})
}

function act(action, details = {}) {
  sendWaiting() // an action comes after the changes made before it
  send({do: action, ...details})
}

function isUnsettled(name) {
  return name in channel.waiting || name in (channel.travelling ?? {})
}

const HANDLERS = {
  done: () => (channel.travelling = null),
  options: (name, options) => all(`select[data-param=${name}]`)[0].replaceChildren(...options.map(([value, text]) => new Option(text, value))),
  value: (name, value) => isUnsettled(name) || showValue(name, value),
  text: (name, text) => showText(name, text),
  flag: (name, value) => (document.body.dataset[name] = value),
  list: (name, lines) => all(`[data-list=${name}]`)[0].replaceChildren(...lines.map((line) => element("li", {}, line))),
  figure: (name, state) => (all(`[data-figure=${name}]`)[0].dataset.state = state),
  note: (_, text) => showNote(text),
  download: (name, text) => saveFile(name, new Blob([text], {type: "text/csv"})),
  link: (_, query) => showLink(query),
  agents: showAgents,
  legend: showLegend,
  choices: showChoices,
}

const textSlots = new Map()
for (const node of all("[data-text]")) textSlots.set(node.dataset.text, [...(textSlots.get(node.dataset.text) ?? []), node])

function showText(name, text) {
  for (const node of textSlots.get(name) ?? []) setText(node, text)
  if (textSlots.get(name)?.[0].matches(".reading")) document.getElementById(name).setAttribute("aria-valuetext", text)
}

function receive(message) {
  connection.heardAt = Date.now()
  for (const [kind, handle] of Object.entries(HANDLERS))
    for (const [name, value] of Object.entries(message[kind] ?? {})) handle(name, value)
  if (!channel.travelling) sendWaiting()
}

window.plurality = {
  connect(model) {
    if (channel.model) return
    channel.model = model
    showNote("")
    model.on("msg:custom", receive)
    send({do: "hello", calm: matchMedia("(prefers-reduced-motion: reduce)").matches, hidden: document.hidden})
    channel.early.splice(0).forEach(send)
    watchConnection(model.document)
  },
}

document.addEventListener("visibilitychange", () => send({do: "visibility", hidden: document.hidden}))
