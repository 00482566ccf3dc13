// All that the page says to its host: see dashboard/protocol/actions.py. Actions wait here, in order, until they are taken.

/**
 * @typedef {keyof Protocol.Actions} Name
 * @typedef {{action: {do: Name}, taken?: () => void, stands?: boolean}} Entry
 * @typedef {(actions: object[], taken: () => void) => void} Host
 */

/** @type {Entry[]} */
let unsent = []
/** @type {Set<Entry>} */
const unconfirmed = new Set()
/** What a new session must be told, by subject. @type {Map<string, Entry>} */
const standing = new Map()
/** @type {Host | null} */
let host = null

/** Takes effect once. @template {Name} N @param {N} name @param {Protocol.Actions[N]} details @param {() => void} [taken] */
export function act(name, details, taken) {
  queue({action: {do: name, ...details}, taken})
}

/**
 * An action that says how things stand. It replaces the last on its subject, and a new session is told it again.
 * @template {Name} N @param {string} subject @param {N} name @param {Protocol.Actions[N]} details @param {() => void} [taken]
 */
export function stand(subject, name, details, taken) {
  const entry = {action: {do: name, ...details}, taken, stands: true}
  const replaced = standing.get(subject)
  if (!replaced?.taken) unsent = unsent.filter((waiting) => waiting !== replaced)
  standing.set(subject, entry)
  queue(entry)
}

/** @param {string} subject @param {(Entry["action"] & Record<string, unknown>) | null} [earlier] which this session has had, and stands again */
export function withdraw(subject, earlier) {
  if (earlier) standing.set(subject, {action: earlier, stands: true})
  else standing.delete(subject)
}

/** @type {() => void} */
let beforeEach = () => {}

/** @param {() => void} call is made before any action joins the queue, and may put its own ahead */
export function beforeEachAction(call) {
  beforeEach = call
}

/** @param {Entry} entry */
function queue(entry) {
  beforeEach()
  unsent.push(entry)
  queueMicrotask(send)
}

function send() {
  if (!host || !unsent.length) return
  const entries = unsent.splice(0)
  for (const entry of entries) unconfirmed.add(entry)
  host(
    entries.map(({action}) => action),
    () => {
      for (const entry of entries) if (unconfirmed.delete(entry)) entry.taken?.()
    },
  )
}

/** @param {Host | null} next null while there is none */
export function useHost(next) {
  host = next
  send()
}

/**
 * The session is gone, so the next one is given the settings and all that stands, and then what was never sent.
 * @param {Record<string, unknown>} values
 * @returns {boolean} whether an action was on its way, which may or may not have taken effect
 */
export function startOver(values) {
  const doubtful = [...unconfirmed].filter(({action, stands}) => !stands && action.do !== "next-part")
  const sets = doubtful.filter(({action}) => action.do === "set") // which do no harm twice
  const restored = {action: {do: /** @type {Name} */ ("set"), values}}
  const stood = [...standing.values()].filter((entry) => !unsent.includes(entry))
  unsent = [restored, ...sets, ...stood, ...unsent]
  for (const entry of unconfirmed) if (!unsent.includes(entry)) entry.taken?.()
  unconfirmed.clear()
  return doubtful.length > sets.length
}
