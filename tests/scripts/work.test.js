// A student's work: nothing is lost to a reload, another tab, an edited lesson, a full storage or a new release.

import assert from "node:assert/strict"
import {readFileSync} from "node:fs"
import {test} from "node:test"
import {WorkRecord} from "../../assets/page/js/lessons/work/record.js"
import {asText, partsOf} from "../../assets/page/js/lessons/work/sheet.js"
import {KEY, Store} from "../../assets/page/js/lessons/work/store.js"

class FakeStorage {
  full = false
  constructor(items = {}) {
    this.items = new Map(Object.entries(items))
  }
  get length() {
    return this.items.size
  }
  key = (i) => [...this.items.keys()][i]
  getItem = (key) => this.items.get(key) ?? null
  removeItem = (key) => this.items.delete(key)
  setItem(key, text) {
    if (this.full) throw new Error("QuotaExceededError")
    this.items.set(key, text)
  }
}

function openTab(storage, path) {
  const store = new Store(storage, path)
  return Object.assign(new WorkRecord(store), {store})
}

const PLAIN = {text: "", question: "", task: "", choices: [], answer: -1, goal: null, measures: 0}
const asks = (question, choices = ["Cat", "Dog"], answer = 0) => ({...PLAIN, question, choices, answer, measures: 1})
const sets = (task) => ({...PLAIN, task, goal: {c: [5, 5]}})
const lessonOf = (...steps) => ({name: "mine", title: "Mine", steps})
const sheet = (work, lesson) => asText(partsOf(work, lesson, new Date(2026, 11, 25)))

function answer(work, lesson, number, choice) {
  work.predict(lesson, number, choice)
  work.open(lesson, number)
}

test("a student who comes back finds the step, the answer and the goal, and a new try keeps the first", () => {
  const [storage, lesson] = [new FakeStorage(), lessonOf(asks("Who wins?"), sets("Find c."))]
  const first = openTab(storage)
  answer(first, lesson, 1, 1)
  first.visit(lesson, 2)
  first.reach(lesson, 2, 3, "with 3 converted")
  const work = openTab(storage)
  assert.deepEqual([work.lastStep(lesson), work.progress(lesson, 2).converted], [2, 3])
  assert.deepEqual(work.progress(lesson, 1), {choice: 1, open: true, converted: null})
  work.startAgain(lesson)
  assert.deepEqual([work.lastStep(lesson), work.progress(lesson, 1).open], [null, false])
  answer(work, lesson, 1, 0)
  work.reach(lesson, 2, 9, "with 9 converted")
  assert.match(sheet(work, lesson), /My prediction: Dog\nOn a later try: Cat\nThe answer: Cat.*with 3 converted/s)
})

test("a vote may be changed in class, but no other choice becomes the prediction, nor does one after the answer", () => {
  const [work, lesson] = [openTab(new FakeStorage()), lessonOf(asks("Who wins?"), asks("And who loses then?"))]
  work.predict(lesson, 1, 0)
  work.predict(lesson, 1, 1, true)
  answer(work, lesson, 1, 0) // at home, as the teacher never revealed it
  work.open(lesson, 2)
  answer(work, lesson, 2, 0)
  assert.match(
    sheet(work, lesson),
    /My prediction: Dog\nOn a later try: Cat.*My prediction: none\nOn a later try: Cat/s,
  )
})

const [QUESTION, TASK] = [asks("Who wins at p = 0.3?", ["The blue camp", "Orange"]), sets("Keep the agnets apart.")]
const EDITS = {
  "a typo is mended in the task": [[QUESTION, sets("Keep the agents apart!")], 1, 2],
  "a typo is made in the question": [[{...QUESTION, question: "Who wnis at p = 0.3?"}, TASK], 1, 2],
  "a typo is made in the choice": [[{...QUESTION, choices: ["The bleu camp", "Orange"]}, TASK], 1, 2],
  "the choices are swapped": [[{...QUESTION, choices: ["Orange", "The blue camp"], answer: 1}, TASK], 1, 2],
  "a step is inserted": [[asks("Is this new?"), TASK, QUESTION], 3, 2],
  "a number changes": [[{...QUESTION, question: "Who wins at p = 0.7?"}, TASK], null, 2],
  "the right answer changes": [[{...QUESTION, answer: 1}, TASK], null, 2],
  "the choice is removed": [[{...QUESTION, choices: ["Green", "Orange"]}, TASK], null, 2],
  "all is rewritten": [[asks("Something else?"), sets("Do another thing.")], null, null],
  "the lesson is gone": [[], null, null],
}
for (const [edit, [steps, question, task]] of Object.entries(EDITS))
  test(`work stays with its step, or shows as of an earlier version, when ${edit}`, () => {
    const [work, before, after] = [openTab(new FakeStorage()), lessonOf(QUESTION, TASK), lessonOf(...steps)]
    answer(work, before, 1, 0)
    work.write(before, 2, "", "my words")
    work.reach(before, 2, 0, "at last")
    for (const [i, step] of steps.entries()) {
      const chosen = i + 1 === question ? step.choices.findIndex((choice) => choice.endsWith("camp")) : null
      assert.equal(work.progress(after, i + 1).choice, chosen)
      assert.equal(work.words(after, i + 1), i + 1 === task ? "my words" : "")
    }
    const text = sheet(work, after)
    assert.match(text, /Who wins at p = 0.3\?\nMy prediction: The blue camp/)
    assert.match(text, /Keep the agnets apart.\nGoal: reached at last\nMy words: my words/)
    assert.equal(text.includes("From an earlier version"), !(question && task))
  })

test("work never passes to a step that only looks like its own", () => {
  const twins = [asks("Does camp A win?"), asks("Does camp B win?"), {...asks("Does camp A win?"), text: "Again."}]
  const work = openTab(new FakeStorage())
  answer(work, lessonOf(...twins), 1, 1)
  const choices = (...steps) => steps.map((_, i) => work.progress(lessonOf(...steps), i + 1).choice)
  assert.deepEqual(choices(...twins.toReversed()), [null, null, 1])
  assert.deepEqual(choices(...twins.slice(1)), [null, null])
})

test("results that had not arrived are asked for, and only numbers are handed in", () => {
  const [work, lesson] = [openTab(new FakeStorage()), lessonOf(asks("Who wins?"), asks("How long does it take?"))]
  answer(work, lesson, 1, 0)
  assert.deepEqual(work.unmeasured(lesson), [1])
  for (const number of [1, 2]) work.measure(lesson, number, [`Median: ${number}`])
  assert.deepEqual([work.unmeasured(lesson), sheet(work, lesson).match(/Median.*/g)], [[], ["Median: 1"]])
})

test("a record that is damaged is kept aside, and not written over", () => {
  for (const damaged of ['{"version": 2, "lessons": [{"na', '{"lessons": 5}', '{"lessons": [{"entries": [7]}]}']) {
    const storage = new FakeStorage({[KEY]: damaged})
    openTab(storage).sign("", "Zoë")
    assert.deepEqual([openTab(storage).student, storage.getItem(`${KEY}-damaged`)], ["Zoë", damaged])
  }
})

const released = (name) => readFileSync(new URL(`../data/0.5.0/${name}`, import.meta.url), "utf8")
const OLD_LESSONS = Object.entries(JSON.parse(released("lessons.json"))).map(([file, {title, steps}]) => ({
  name: file.slice(2, -5),
  title,
  steps: steps.map((step) => ({...step, measures: step.measures.length})),
}))
const oldStorage = (kind) =>
  new FakeStorage(JSON.parse(released(`work/${kind}.json`).replaceAll("{PATH}", "/home/old%20name.html")).localStorage)

for (const [kind, names] of Object.entries({served: ["triangle", "heterophily"], handout: ["triangle"]}))
  test(`what a ${kind} page of 0.5.0 stored gives the file that it saved, and outlives its lessons`, () => {
    const storage = oldStorage(kind)
    openTab(storage, "/home/new%20name.html")
    const work = openTab(storage, "/dashboard")
    assert.deepEqual(
      work.lessons.map(({name}) => name),
      names,
    )
    for (const name of names) {
      const saved = released(`work/${kind}-${name}.txt`).replace("\ufeff", "").replaceAll("\r\n", "\n")
      const lesson = OLD_LESSONS.find((each) => each.name === name)
      assert.equal(sheet(work, lesson), saved)
      const answers = JSON.parse(Object.values(JSON.parse(released(`work/${kind}.json`)).sessionStorage)[0])
      for (const i of lesson.steps.keys()) {
        const {choice, open} = work.progress(lesson, i + 1)
        assert.equal(open ? (choice ?? -1) : undefined, answers[`${name} ${i + 1}`])
      }
      const rewritten = sheet(work, {...lesson, steps: [asks("Something else?")]})
      for (const line of saved.split("\n"))
        assert.ok(/^(\d\. |\(|My prediction: none|Goal: not)/.test(line) || rewritten.includes(line), line)
    }
  })

test("an old handout that is still in use adds its new work, and erasing takes that too", () => {
  const [storage, [triangle]] = [oldStorage("handout"), OLD_LESSONS]
  const key = "/home/old%20name.html.work"
  storage.setItem("/another/program.work", '"not ours"')
  openTab(storage).write(triangle, 3, "", " Newer.")
  storage.setItem(
    key,
    storage.getItem(key).replace("Voilà.", "Voilà. More.").replace("Runs that blue wins: 98%", "Measuring…"),
  )
  const work = openTab(storage)
  assert.match(sheet(work, triangle), /« easy ». Newer.\n.*itself.\nVoilà. More.\n$/s)
  work.store.erase()
  assert.deepEqual([...storage.items.keys()], ["/home/old%20name.html.probe", "/another/program.work"])
})

test("a result that 0.5.0 stored as “Measuring…” is measured again", () => {
  const [storage, [triangle]] = [oldStorage("served"), OLD_LESSONS]
  storage.setItem("plurality.work", storage.getItem("plurality.work").replace("Runs that blue wins: 98%", "Measuring…"))
  const work = openTab(storage)
  assert.deepEqual([work.unmeasured(triangle), sheet(work, triangle).includes("Measuring")], [[2], false])
})

/** Whole numbers below a bound, from a linear congruential generator. */
function dice(seed) {
  let state = seed
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * bound)
  }
}

function edited(lesson, roll, unique) {
  const steps = [...lesson.steps]
  const at = roll(steps.length)
  const step = steps[at]
  const mistyped = (text, i = roll(text.length)) => text && `${text.slice(0, i)}x${text.slice(i + 1)}`
  const fresh = () =>
    roll(2) ? asks(`Who wins race ${unique()}?`, [unique(), unique()], roll(2)) : sets(`Try ${unique()}.`)
  const edits = [
    () => steps.splice(at, 1, {...step, question: mistyped(step.question), task: mistyped(step.task)}),
    () => steps.splice(at, 1, {...step, choices: step.choices.toReversed()}),
    () => steps.splice(at, 1, {...step, choices: step.choices.map((choice, i) => (i ? choice : unique()))}),
    () => steps.splice(at, 1, {...step, text: unique()}),
    () => steps.splice(at, 1, fresh()),
    () => steps.splice(at, 0, fresh()),
    () => steps.splice(roll(steps.length), 0, step),
    () => steps.length > 1 && steps.splice(at, 1),
    () => steps.reverse(),
  ]
  edits[roll(edits.length)]()
  return {...lesson, name: roll(12) ? lesson.name : unique(), steps}
}

test("no word or first prediction is lost to answering, writing, reloading, other tabs, edits or a full storage", () => {
  let checked = 0
  for (let seed = 1; seed <= 100; seed++) {
    const [roll, storage] = [dice(seed), new FakeStorage()]
    let count = 0
    const unique = () => `<${++count}>`
    let file = lessonOf(asks("Who wins?", [unique(), unique()]), sets("Find the fewest."), asks("Who wins now?"))
    // A tab keeps the lesson that it was loaded with, and its boxes are not told of other tabs' changes.
    const load = () => ({work: openTab(storage), lesson: file, boxes: {}})
    const tabs = [load(), load(), load()]
    let expected = []

    for (let move = 0; move < 80; move++) {
      const i = roll(tabs.length)
      const {work, lesson, boxes} = tabs[i]
      const [number, kind] = [1 + roll(lesson.steps.length), roll(40)]
      const {choices} = lesson.steps[number - 1]
      if (kind < 12 && choices.length && !work.progress(lesson, number).open) {
        const [choice, first] = [roll(choices.length), work.of(lesson).current[number - 1]?.answer === undefined]
        answer(work, lesson, number, choice)
        assert.equal(work.progress(lesson, number).choice, choice)
        if (first) expected.push(`My prediction: ${choices[choice]}\n`)
      } else if (kind < 24) {
        const [box, word] = [roll(4) ? number : 0, unique()]
        const before = boxes[box] ?? work.words(lesson, box)
        work.write(lesson, box, before, `${before} ${word}`)
        boxes[box] = work.words(lesson, box)
        expected.push(word)
      } else if (kind < 29) {
        if (!work.store.unsaved) tabs[i] = load() // otherwise the student has been told to save first
      } else if (kind < 35) file = edited(file, roll, unique)
      else if (kind < 37) work.startAgain(lesson)
      else if (kind < 39) storage.full = !storage.full
      else if (!roll(4) && !tabs.some((tab) => tab.work.store.unsaved)) {
        work.store.erase()
        expected = []
        assert.deepEqual(
          tabs.flatMap((tab) => tab.work.lessons),
          [],
        )
      }
    }

    storage.full = false
    for (const {work, lesson} of tabs) work.visit(lesson, 1)
    const {work} = load()
    const all = work.lessons.map(({name, title}) => sheet(work, name === file.name ? file : {name, title, steps: []}))
    for (const wanted of expected) assert.ok(all.join("").includes(wanted), `seed ${seed} lost ${wanted}`)
    checked += expected.length
  }
  assert.ok(checked > 2000)
})
