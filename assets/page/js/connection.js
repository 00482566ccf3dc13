// The address holds the settings, so reloading is all it takes to come back from a lost connection.

const connection = {lost: false, heardAt: Date.now(), query: null, timer: null}
const SILENCE = 30000 // the server says something every four seconds

function showLink(query) {
  connection.query = query
  // Browsers limit how often the address may change.
  connection.timer ??= setTimeout(() => {
    connection.timer = null
    history.replaceState(null, "", `?${connection.query}`)
  }, 350)
}

function keepInLink(changes) {
  const query = new URLSearchParams(connection.query ?? location.search)
  if ("c" in changes || "N" in changes) query.delete("start")
  for (const [name, value] of Object.entries(changes)) query.set(name, value)
  showLink(query.toString())
}

async function reconnect() {
  if (connection.lost) return
  connection.lost = true
  document.body.dataset.offline = true
  keepInLink({...channel.travelling, ...channel.waiting})
  // A static file answers without making the server build a session.
  const probe = all("script[src*=bokeh]")[0].src
  for (;;) {
    await new Promise((resume) => setTimeout(resume, 1000 + 2000 * Math.random()))
    const options = {method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(5000)}
    if (!document.hidden && (await fetch(probe, options).catch(() => null))?.ok) return location.reload()
  }
}

function watchConnection(bokehDocument) {
  connection.heardAt = Date.now()
  bokehDocument.on_event("connection_lost", reconnect)
  // After sleep a socket can be dead and not know it.
  setInterval(() => Date.now() - connection.heardAt > SILENCE && reconnect(), 2000)
}

setTimeout(() => {
  if (!channel.model) showNote("This page has not connected yet. Open it at exactly the address that the server printed, or reload it.")
}, 20000)
