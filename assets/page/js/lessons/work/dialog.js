// My work, the page with which a lesson ends: the student's work, to copy, save or print.

import {all, element, onClick, one, setFlags, setTexts} from "../../page/dom.js"
import {copy, saveFile} from "../../page/files.js"
import {lessonNamed, lessons} from "../library.js"
import {watchResults} from "../results.js"
import {homeworkFile} from "./file.js"
import {bindBox, eraseWork, isKept, watchWork, work} from "./own.js"
import {asText, partsOf} from "./sheet.js"

/** @typedef {import("./record.js").Lesson} Lesson */

const dialog = /** @type {HTMLDialogElement} */ (one("#homework"))
const menu = /** @type {HTMLSelectElement} */ (one("#homework select"))
const [sheet, goOn] = [one("#sheet"), one("#go-on-with-work")]
/** The lessons in the menu. One that the page no longer has is there with no steps. @type {Lesson[]} */
let listed = []
/** The lesson on the card behind. @type {Lesson | undefined} */
let behind

/** @returns {Lesson} */
const chosen = () =>
  lessonNamed(menu.value) ?? listed.find(({name}) => name === menu.value) ?? {name: "", title: "my work", steps: []}
const parts = () => partsOf(work, chosen(), new Date())

const showName = bindBox(
  one("#student"),
  () => work.student,
  (before, after) => work.sign(before, after),
)
const showWords = bindBox(
  one("#closing-words"),
  () => work.words(chosen(), 0),
  (before, after) => work.write(chosen(), 0, before, after),
)

function listLessons() {
  const worked = work.lessons
  listed = [
    ...worked.filter(({name}) => !lessonNamed(name)).map(({name, title}) => ({name, title, steps: []})),
    ...lessons().filter((lesson) => lesson === behind || worked.some(({name}) => name === lesson.name)),
  ]
  menu.replaceChildren(...listed.map(({name, title}) => element("option", {value: name}, title)))
  menu.value = (behind ?? listed.at(-1))?.name ?? ""
  menu.hidden = listed.length < 2
}

function show() {
  const sections = parts().map(({heading, lines}, i) =>
    element("section", {}, element(i ? "h3" : "h2", {}, heading), ...lines.map((line) => element("p", {}, line))),
  )
  sheet.replaceChildren(...sections)
  showName()
  showWords()
  // With no connection the numbers cannot come, and the work may be handed in as it is.
  const waiting = work.unmeasured(chosen()).length > 0 && document.body.dataset.connection === "open"
  for (const button of all("#copy-work, #save-work, #print-work")) button.toggleAttribute("disabled", waiting)
  const step = chosen() === behind ? null : work.lastStep(chosen())
  goOn.hidden = !step
  setTexts({handed: waiting ? "Waiting for the last measurements…" : "", step_of_work: `${step}`})
  setFlags({forgetful: !isKept(), inset: self !== top})
}

/** @param {boolean} asking */
function askToErase(asking) {
  ;[one("#erasing").hidden, one("#erase").hidden] = [!asking, asking]
  one(asking ? "#keep-work" : "#erase").focus()
  if (asking) one("#erasing").scrollIntoView({block: "nearest"})
}

/** Its menu has each lesson in which there is work. @param {Lesson | undefined} open */
export function openWork(open) {
  behind = open
  listLessons()
  show()
  askToErase(false)
  dialog.showModal()
  dialog.scrollTop = 0
}

/** @param {(lesson: string, step: number) => void} go */
export function offerToGoOn(go) {
  goOn.addEventListener("click", () => go(chosen().name, work.lastStep(chosen()) ?? 1))
}

const showIfOpen = () => dialog.open && show()
watchWork((erased) => {
  if (erased) listLessons()
  showIfOpen()
})
watchResults(showIfOpen)
new MutationObserver(showIfOpen).observe(document.body, {attributeFilter: ["data-connection"]})
menu.addEventListener("change", show)

onClick("#copy-work", async () =>
  setTexts({handed: (await copy(sheet, asText(parts()))) ? "Copied." : "It is selected below: copy it from there."}),
)
onClick("#save-work", () => {
  const {name, text} = homeworkFile(work, chosen(), new Date())
  saveFile(name, new Blob([text], {type: "text/plain"}))
  const nameless = work.student.trim() ? "" : " It has no name yet: add yours above, and save it again."
  setTexts({handed: `Look for ${name} in your downloads.${nameless}`})
})
onClick("#print-work", () => print())
onClick("#erase", () => askToErase(true))
onClick("#keep-work", () => askToErase(false))
onClick("#erase-for-good", () => {
  eraseWork()
  askToErase(false)
})
