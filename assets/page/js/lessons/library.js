// The page's copy of the lessons. The server replaces any that differs from its own, so both mean the same steps.

import {stand, withdraw} from "../page/actions.js"
import {all, element, embeddedJson} from "../page/dom.js"
import {on} from "../page/messages.js"
import {values, watch} from "../page/state.js"

/** @type {Map<string, Protocol.Lesson>} */
const byName = new Map(embeddedJson("opening").lessons.map((/** @type {Protocol.Lesson} */ each) => [each.name, each]))
/** A handout has none. */
export const menus = /** @type {HTMLSelectElement[]} */ (all("[data-param=lesson]"))

/** Those of a course stand together, at the place of its first. */
export function lessons() {
  const listed = [...byName.values()]
  const courses = listed.map(({course}) => course)
  return listed.sort((a, b) => courses.indexOf(a.course) - courses.indexOf(b.course))
}

/** @param {string} name */
export const lessonNamed = (name) => byName.get(name)

/** Undoes a choice that did not open its lesson. */
export function showMenu() {
  for (const menu of menus) menu.value = values.lesson ?? ""
}

function fillMenu() {
  const courses = [...new Set(lessons().map(({course}) => course))]
  const groups = () =>
    courses.map((course) => {
      const own = lessons().filter((lesson) => lesson.course === course)
      const label = (/** @type {Protocol.Lesson} */ lesson) => `${lessons().indexOf(lesson) + 1}. ${lesson.title}`
      const options = own.map((lesson) => element("option", {value: lesson.name}, label(lesson)))
      return element("optgroup", {label: course || "More lessons"}, ...options)
    })
  for (const menu of menus) menu.replaceChildren(menu.options[0], ...groups())
  showMenu()
}

const held = () => ({versions: lessons().map(({name, version}) => ({name, version}))})

stand("lessons", "have-lessons", held())

on("lessons", (changed) => {
  for (const [name, lesson] of Object.entries(changed)) lesson ? byName.set(name, lesson) : byName.delete(name)
  withdraw("lessons", {do: "have-lessons", ...held()})
  fillMenu()
})
watch(["lesson"], showMenu)
fillMenu()
