// The player against a made-up source, whose runs are easy to check and whose delays the test controls.

import assert from "node:assert/strict"
import {test} from "node:test"
import {deflateSync} from "node:zlib"
import {HOLD, Player} from "../../assets/page/js/play/player.js"

const SPEEDS = [0.6, 4, 100, 6000].map((agents) => ({agents, sweeps: 0}))
const N = 16

/** Not the model: any rule will do that depends on the opinions, the step and p. */
function after(opinions, step, p) {
  const next = opinions.slice()
  next[(step * 7) % N] = (opinions[(step * 5 + 1) % N] + step + Math.round(10 * p)) % 3
  return next
}

function history(steps, pAt) {
  let opinions = Uint8Array.from({length: N}, (_, agent) => agent % 3)
  for (let step = 1; step <= steps; step++) opinions = after(opinions, step, pAt(step))
  return opinions
}

const changesBy = (step) => Math.floor(step / 3)

function batchFor({step, opinions, live: {p}, speed, skip}, endsAt) {
  const rate = SPEEDS[speed - 1].agents
  const [steps, rows] = [[step], [opinions ?? history(0)]]
  while (steps.at(-1) < endsAt && (skip || steps.length < 40 || steps.at(-1) < step + 2 * rate)) {
    let [row, at] = [rows.at(-1), steps.at(-1)]
    for (let i = 0; i < Math.max(1, Math.floor(rate / 60)) && at < endsAt; i++) row = after(row, ++at, p)
    steps.push(at)
    rows.push(row)
  }
  const changes = Buffer.from(rows.flatMap((row, i) => [...row].map((x, agent) => x ^ (rows[i - 1]?.[agent] ?? 0))))
  return {
    rate,
    steps,
    opinions: {shape: [rows.length, N], deflated: deflateSync(changes).toString("base64")},
    changes: steps.map((each) => changesBy(each) - changesBy(step)),
    last: steps.map(() => [0, 0, 1, 1, 1]),
    status: {0: {kind: "alive3", full: "", brief: ""}},
    end: steps.at(-1) === endsAt ? {log10: 0, clock: "", skipped: false} : null,
  }
}

/** `delay` is in frames of a sixtieth of a second. */
function stage({delay = 0, endsAt = Infinity, ...chosen}) {
  let [clock, open, arrived] = [0, null, () => {}]
  const source = (ask) => new Promise((answer) => (open = {due: clock + delay, ask, answer}))
  const player = new Player(source, SPEEDS, () => arrived())
  const controls = {p: 0.3, speed: 3, playing: true}
  const set = (changes) => player.control({...Object.assign(controls, changes), live: {p: controls.p}})
  set(chosen)
  player.show({seed: 1, sides: [{setting: {}, counts: [6, 5, 5], mirrored: false}]})
  async function frames(count) {
    const seen = []
    for (let i = 0; i < count; i++, clock++) {
      player.tick(1 / 60)
      seen.push(player.playbacks[0].now?.step)
      if (!open || open.due > clock) continue
      open.answer(batchFor(open.ask, endsAt))
      open = null
      await new Promise((resume) => (arrived = resume))
    }
    return seen
  }
  return {player, set, frames, now: () => player.playbacks[0].now}
}

test("the history depends on neither speed nor delay", async () => {
  for (const delay of [0, 12, 50]) {
    const {set, frames, now} = stage({delay})
    for (const speed of [3, 4, 2, 4, 1, 3]) {
      set({speed})
      await frames(130)
      assert.equal(now().changes, changesBy(now().step))
      assert.deepEqual(
        now().opinions,
        history(now().step, () => 0.3),
      )
    }
    assert.ok(now().step > 10000)
  }
})

test("200 ms of delay does not make it stutter", async () => {
  const {frames} = stage({delay: 12})
  const steps = (await frames(900)).slice(15)
  assert.ok(steps.every((step, i) => i === 0 || step > steps[i - 1]))
})

test("p acts on the frame that is on screen", async () => {
  for (const speed of [3, 4]) {
    const {player, set, frames, now} = stage({delay: 12, speed})
    await frames(100)
    const turn = now().step
    set({p: 0.8})
    await frames(100)
    assert.ok(now().step > turn && player.playbacks[0].mixed)
    assert.deepEqual(
      now().opinions,
      history(now().step, (step) => (step > turn ? 0.8 : 0.3)),
    )
  }
})

test("a long drag on a slow connection keeps the run moving", async () => {
  const {set, frames, now} = stage({delay: 12})
  await frames(30)
  const before = now().step
  for (let i = 0; i < 120; i++) {
    set({p: i / 200})
    await frames(1)
  }
  assert.ok(now().step > before + 150)
})

test("Pause, Step and speed need no answer from the source", async () => {
  const {player, set, frames, now} = stage({delay: 300})
  await frames(320)
  set({playing: false})
  const paused = now().step
  assert.deepEqual(await frames(3), [paused, paused, paused])
  player.step()
  assert.deepEqual([now().step, player.playbacks[0].stepping], [paused + 1, true])
  set({playing: true, speed: 4})
  assert.ok((await frames(1))[0] > paused + 50)
})

test("Step after a fast pause takes exactly one step, as soon as it has come", async () => {
  const {player, set, frames, now} = stage({delay: 12, speed: 4})
  await frames(40)
  set({playing: false})
  const paused = now().step
  player.step()
  player.step()
  await frames(40)
  assert.equal(now().step, paused + 2)
})

test("the next run is ready when the hold on a consensus ends", async () => {
  const {player, frames} = stage({delay: 12, endsAt: 50})
  await frames(14 + 30 + 60 * HOLD + 5)
  assert.deepEqual([player.number, player.playbacks[0].run.index, player.earlier[0].length], [1, 2, 1])
  assert.ok(player.playbacks[0].now.step > 0)
})

test("Skip counts whenever it is pressed, even before the first frame has come", async () => {
  for (const waited of [0, 3, 30]) {
    const {player, frames, now} = stage({delay: 10, endsAt: 5000})
    await frames(waited)
    player.skip()
    await frames(30)
    assert.equal(now().end?.skipped, true, `after ${waited} frames`)
    assert.deepEqual(
      now().opinions,
      history(5000, () => 0.3),
    )
  }
})

test("a conversion acts on the frame on screen, whatever was on its way, and Reset undoes it", async () => {
  for (const delay of [0, 12]) {
    const {player, frames, now} = stage({delay})
    await frames(50)
    let expected
    for (const agent of [3, 4, 5]) {
      await frames(4)
      expected = now().opinions.slice()
      expected[agent] = (expected[agent] + 1) % 3
      player.playbacks[0].convert([agent, agent], expected[agent])
    }
    const from = now().step
    await frames(90)
    for (let step = from + 1; step <= now().step; step++) expected = after(expected, step, 0.3)
    assert.deepEqual([now().opinions, now().step > from + 50], [expected, true])
    assert.deepEqual([player.playbacks[0].converted, player.playbacks[0].trail.jumps.length], [3, 3])
    player.restart()
    await frames(90)
    assert.deepEqual([now().opinions, player.playbacks[0].converted], [history(now().step, () => 0.3), 0])
  }
})

test("whatever is done to a run, its history plays it again", async () => {
  for (let seed = 1; seed <= 40; seed++) {
    let word = seed
    const random = (count) => (word = (word * 48271) % 2147483647) % count
    const {player, set, frames, now} = stage({delay: random(15), speed: 2 + random(2)})
    for (let turn = 0; turn < 25; turn++) {
      const act = random(5)
      if (act < 2) set({p: random(10) / 10})
      if (act === 2) player.playbacks[0].convert([random(N), random(N)], random(3))
      if (act === 3) set({playing: random(3) > 0})
      await frames(random(12))
      if (!now()) continue
      const {setting, changes, step} = player.playbacks[0].history()
      let [opinions, p] = [history(0), setting.p]
      for (let at = 0; at <= step; at++) {
        if (at) opinions = after(opinions, at, p)
        for (const change of changes.filter((each) => each.step === at)) {
          p = change.live?.p ?? p
          for (const agent of change.agents) opinions[agent] = change.opinion
        }
      }
      assert.deepEqual([opinions, p], [now().opinions, player.playbacks[0].live.p], `seed ${seed}`)
    }
  }
})
