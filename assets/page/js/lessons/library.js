// The page's copy of the lessons. The server replaces any that differs from its own, so both mean the same steps.

import {stand, withdraw} from "../page/actions.js"
import {all, element, embeddedJson} from "../page/dom.js"
import {on} from "../page/messages.js"
import {values} from "../page/state.js"

/** @type {Map<string, Protocol.Lesson>} */
const byName = new Map(embeddedJson("opening").lessons.map((/** @type {Protocol.Lesson} */ each) => [each.name, each]))
/** A handout has none. */
export const menus = /** @type {HTMLSelectElement[]} */ (all("[data-param=lesson]"))

export const lessons = () => [...byName.values()]

/** @param {string} name */
export const lessonNamed = (name) => byName.get(name)

/** Undoes a choice that did not open its lesson. */
export function showMenu() {
  for (const menu of menus) menu.value = values.lesson
}

const held = () => ({versions: lessons().map(({name, version}) => ({name, version}))})

stand("lessons", "have-lessons", held())

on("lessons", (changed) => {
  for (const [name, lesson] of Object.entries(changed)) lesson ? byName.set(name, lesson) : byName.delete(name)
  withdraw("lessons", {do: "have-lessons", ...held()})
  for (const menu of menus)
    menu.replaceChildren(
      menu.options[0],
      ...lessons().map(({name, title}, i) => element("option", {value: name}, `${i + 1}. ${title}`)),
    )
  showMenu()
})
