// What a step sets ends with it.

import assert from "node:assert/strict"
import {test} from "node:test"
import {StepSettings} from "../../assets/page/js/lessons/settings.js"

const DEFAULTS = {p: 0.35, seed: 1, runs: 10000, present: false, move: "12", sweep_p: "", tab: "live"}
const stepWith = (own) => ({
  controls: {p: 0.5, ...own},
  extras: Object.fromEntries(Object.keys(own).map((name) => [name, DEFAULTS[name]])),
})

/** A page that opened with these values, at this step. */
function page(values, step) {
  const settings = new StepSettings({seed: values.seed, runs: values.runs}, step)
  return (next, byHand) => Object.assign(values, settings.changesFor(next, Object.assign(values, byHand)))
}

test("whatever a step sets ends with it, however the step was reached and left", () => {
  for (const own of [{runs: 50, seed: 7}, {present: true}, {move: "31", sweep_p: "0.3"}, {tab: "theory"}])
    for (const next of [stepWith({}), undefined]) {
      const [step, after] = [stepWith(own), {...DEFAULTS, p: 0.5}]
      const go = page({...DEFAULTS})
      for (const _ of ["entered", "restored"]) assert.deepEqual(go(step), {...after, ...own})
      assert.deepEqual(go(next), after)
      assert.deepEqual(page({...after, ...own}, step)(next), after)
    }
})

test("a step has the link's seed and runs, not those tried in the step before, and leaves the projector view alone", () => {
  const go = page({...DEFAULTS, seed: 5, runs: 200})
  go(stepWith({seed: 7}))
  assert.deepEqual(go(stepWith({}), {runs: 1, present: true}), {...DEFAULTS, p: 0.5, seed: 5, runs: 200, present: true})
})
