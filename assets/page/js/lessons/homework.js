// The page with which a lesson ends: the student's work, to copy, save or print.

import {framed} from "../page/constants.js"
import {element, onClick, one, setFlags, setText, setTexts} from "../page/dom.js"
import {copy, saveFile} from "../page/files.js"
import {keep} from "../page/keep.js"
import {lessons} from "./card.js"
import {entryOf, eraseWork, hasWork, record, sign, studentName} from "./work.js"

/** @typedef {import("./card.js").Lesson} Lesson @typedef {{heading: string, lines: string[]}} Part */

const dialog = /** @type {HTMLDialogElement} */ (one("#homework"))
const menu = /** @type {HTMLSelectElement} */ (one("#homework select"))
const [name, words] = /** @type {HTMLInputElement[]} */ ([one("#student"), one("#closing-words")])
const [sheet, erase] = [one("#sheet"), one("#erase")]
let erasing = false

const chosen = () => lessons.find((lesson) => lesson.name === menu.value) ?? lessons[0]

/** @param {Lesson} lesson @returns {Part[]} */
function partsOf(lesson) {
  const steps = lesson.steps.map(({text, question, task, goal}, i) => {
    const entry = entryOf(lesson, i + 1)
    const lines = [
      text && `(${text})`,
      question && `My prediction: ${entry.prediction ?? "none"}`,
      entry.answer && `The answer: ${entry.answer}`,
      goal && `Goal: ${entry.goal ? `reached ${entry.goal}` : "not reached"}`,
      ...(entry.results ?? []),
      entry.words?.trim() && `My words: ${entry.words.trim()}`,
    ]
    return {heading: `${i + 1}. ${question || task}`, lines: lines.flatMap((line) => line || [])}
  })
  const closing = entryOf(lesson, 0).words?.trim()
  const date = new Date().toLocaleDateString("en-GB", {dateStyle: "long"})
  return [
    {heading: `Plurality: ${lesson.title}`, lines: [[studentName().trim(), date].filter(Boolean).join(", ")]},
    ...steps,
    ...(closing ? [{heading: "What the lesson showed me", lines: [closing]}] : []),
  ]
}

function asText() {
  return `${partsOf(chosen())
    .map(({heading, lines}) => [heading, ...lines].join("\n"))
    .join("\n\n")}\n`
}

function showSheet() {
  const sections = partsOf(chosen()).map(({heading, lines}, i) =>
    element("section", {}, element(i ? "h3" : "h2", {}, heading), ...lines.map((line) => element("p", {}, line))),
  )
  sheet.replaceChildren(...sections)
  setTexts({handed: ""})
}

function show() {
  name.value = studentName()
  words.value = entryOf(chosen(), 0).words ?? ""
  erasing = false
  setText(erase, "Erase all my work")
  showSheet()
}

/** Its menu has each lesson in which there is work. @param {Lesson | undefined} open */
export function openHomework(open) {
  const listed = lessons.filter((lesson) => lesson === open || hasWork(lesson))
  menu.replaceChildren(...listed.map(({name, title}) => element("option", {value: name}, title)))
  menu.value = (open ?? listed.at(-1))?.name ?? ""
  menu.hidden = listed.length < 2
  setFlags({forgetful: framed || !keep("probe", true, "localStorage"), inset: self !== top})
  show()
  dialog.showModal()
  dialog.scrollTop = 0
}

menu.addEventListener("change", show)
name.addEventListener("input", () => {
  sign(name.value)
  showSheet()
})
words.addEventListener("input", () => {
  record(chosen(), 0, {words: words.value})
  showSheet()
})
onClick("#copy-work", async () =>
  setTexts({handed: (await copy(sheet, asText())) ? "Copied." : "It is selected below: copy it from there."}),
)
onClick("#save-work", () => {
  const forNotepad = `\ufeff${asText().replaceAll("\n", "\r\n")}`
  const file = `plurality-${chosen().name}.txt`
  saveFile(file, new Blob([forNotepad], {type: "text/plain"}))
  setTexts({handed: `Look for ${file} in your downloads.`})
})
onClick("#print-work", () => print())
onClick("#erase", () => {
  if (erasing) {
    eraseWork()
    return show()
  }
  erasing = true
  setText(erase, "Press again to erase it, in every lesson")
})
