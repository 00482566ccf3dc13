// Small helpers for the page. Text is only ever set as text.

/** @param {string} selector @returns {HTMLElement[]} */
export function all(selector) {
  return /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)])
}

/** @param {string} selector @returns {HTMLElement} */
export function one(selector) {
  const [found] = all(selector)
  if (!found) throw new Error(`The page has no ${selector}`)
  return found
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} [properties] @param {(Node | string)[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

/** @type {WeakMap<Node, string>} */
const texts = new WeakMap()

/**
 * A browser's translation replaces text with <font> elements, so the page never reads its own text back.
 * @param {Element} node @param {string} text
 */
export function setText(node, text) {
  if (texts.get(node) === text) return
  texts.set(node, text)
  const only = node.childNodes.length === 1 && node.firstChild
  if (only instanceof Text)
    only.data = text // unlike a new node, restyles nothing
  else node.textContent = text
}

/** What was set, or else what the template wrote. @param {Element} node */
export function textOf(node) {
  return texts.get(node) ?? node.textContent
}

/** Sets `data-NAME` on the body, for the style sheets. @param {Record<string, unknown>} flags */
export function setFlags(flags) {
  for (const [name, value] of Object.entries(flags))
    if (document.body.dataset[name] !== `${value}`) document.body.dataset[name] = `${value}`
}

/** @type {Map<string, HTMLElement[]>} */
const slots = new Map()

/** Fills the elements that carry `data-text="NAME"`. @param {Record<string, string>} words */
export function setTexts(words) {
  for (const [name, text] of Object.entries(words)) {
    if (!slots.has(name)) slots.set(name, all(`[data-text=${name}]`))
    for (const node of slots.get(name) ?? []) {
      setText(node, text)
      if (node.matches(".reading")) one(`#${name}`).setAttribute("aria-valuetext", text)
    }
  }
}

/** @param {string} selector @param {(node: HTMLButtonElement) => unknown} handle */
export function onClick(selector, handle) {
  for (const node of all(selector)) node.addEventListener("click", () => handle(/** @type {any} */ (node)))
}

/** The JSON of a script element. @param {string} id @param {Document} [page] */
export function embeddedJson(id, page = document) {
  return JSON.parse(page.getElementById(id)?.textContent ?? "null")
}
