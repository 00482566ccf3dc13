import assert from "node:assert/strict"
import {test} from "node:test"
import {isFar, outline, percent, readOff} from "../../assets/page/js/live/curves.js"
import {heardAgents, tallyInWords} from "../../assets/page/js/play/step.js"
import {MAX_POINTS, Trail} from "../../assets/page/js/play/trail.js"
import {logLabel, logTicks, plainTicks} from "../../assets/page/js/plots/ticks.js"

let word = 1
const random = (below) => {
  word = (word * 48271) % 2147483647
  return word % below
}
const sorted = (numbers) => numbers.toSorted((a, b) => a - b)

test("a long trail is bounded and keeps its ends", () => {
  const trail = new Trail([100, 100, 100])
  for (let step = 1; step <= 9000; step++) trail.add(step, [100, 100, 100])
  const steps = trail.points.map(({step}) => step)
  assert.ok(steps.length <= MAX_POINTS)
  assert.deepEqual([steps[0], steps.at(-1), steps], [0, 9000, sorted(steps)])
})

test("corners hold the three largest until one is overtaken, and the path breaks there", () => {
  const counts = () => Array.from({length: 6}, () => 1 + random(9))
  const trail = new Trail(counts())
  for (let step = 1; step < 400; step++) {
    const [now, before, length] = [counts(), trail.holders, trail.points.length]
    trail.add(step, now)
    const largest = sorted(now).slice(-3)
    assert.deepEqual(sorted(trail.holders.map((d) => now[d])), largest)
    const overtaken = `${sorted(before.map((d) => now[d]))}` !== `${largest}`
    assert.deepEqual([trail.holders !== before, Number.isNaN(trail.points[length].x)], [overtaken, overtaken])
  }
})

test("the links of a step match its tally, spare the listener, and favour nobody", () => {
  const opinions = Uint8Array.from({length: 12}, (_, agent) => agent % 3)
  const times = Array(12).fill(0)
  for (let step = 1; step <= 6000; step++) {
    const heard = heardAgents({opinions, last: [3, 0, 1, 2, 4], step})
    assert.deepEqual(sorted(heard.map((agent) => opinions[agent])), [0, 1, 1, 2, 2, 2, 2])
    for (const agent of heard) times[agent]++
  }
  for (const [agent, count] of times.entries())
    assert.ok(Math.abs(count - (agent === 3 ? 0 : [2000, 3000, 6000][agent % 3])) < 160, `${times}`)
})

test("the tally in words", () => {
  const names = ["blue", "orange", "green", "pink", "red"]
  for (const [last, after, text] of [
    [[0, 0, 31, 33, 17], 1, "Blue agent heard 31 blue, 33 orange, 17 green: changes to orange."],
    [[0, 2, 5, 5, 1], 2, "Green agent heard 5 blue, 5 orange, 1 green: a tie: stays."],
    [[0, 4, 1, 2, 3, 4, 9], 4, "Red agent heard 3 green, 4 pink, 9 red, 3 mixed: stays red."],
  ])
    assert.equal(tallyInWords(last, after, names), text)
})

test("ticks stay on their axis and within their room", () => {
  for (let i = 0; i < 2000; i++) {
    const [low, most] = [random(4000) / 100 - 3, 2 + random(7)]
    const high = low + 10 ** (random(400) / 100 - 0.6)
    for (const ticks of [logTicks(low, high, most), plainTicks(low, high, most)]) {
      assert.ok(ticks.length <= most, `${[low, high, most]}`)
      assert.ok(ticks.every((tick) => tick > low - 1e-6 && tick < high + 1e-6))
    }
  }
  assert.deepEqual([0, Math.log10(250), 8 + Math.log10(5), -4].map(logLabel), ["1", "250", "5×10⁸", "10⁻⁴"])
})

test("curves are drawn and read as stairs or as lines", () => {
  const points = {x: [1, 2], y: [0.5, 1]}
  assert.deepEqual(outline({...points, stairs: true}, 0, 3), {x: [0, 1, 1, 2, 2, 3], y: [0, 0, 0.5, 0.5, 1, 1]})
  assert.deepEqual(
    [true, false].map((stairs) => readOff({...points, stairs}, 1.5)),
    [0.5, 0.75],
  )
  assert.deepEqual([isFar({x: [24, 27]}, [0.5, 1.5]), isFar({x: [1, 2.7]}, [0.5, 1.5])], [true, false])
  assert.deepEqual([0, 0.001, 0.5, 0.999, 1].map(percent), ["0%", "<1%", "50%", ">99%", "100%"])
})
