// One watched run: the frame that is on screen, and those that its source has sent ahead.
// The rule is not here. This only shows what the engine computed, so no speed or delay can change it.

import {framesOf} from "./frames.js"
import {Trail} from "./trail.js"

/**
 * @typedef {{side: number, index: number, seed: number, setting: Record<string, any>, counts: number[]}} Run
 *   Its `setting` has every field but the live ones. `counts` are those at its start.
 * @typedef {Run & {live: Live, speed: number, step: number, opinions: Uint8Array | null, soon: boolean, skip: boolean,
 *   endless: boolean}} Ask
 *   For the frames from `step` on, where the agents hold `opinions`, or from the start.
 * @typedef {Protocol.FrameBatch} FrameBatch
 * @typedef {(ask: Ask) => Promise<FrameBatch>} Source It need not answer a question once it has a newer one.
 * @typedef {import("./frames.js").Frame} Frame
 * @typedef {import("./frames.js").Live} Live
 */

const LEAD = 1.5 // seconds of play that are kept ready
const LEAD_FRAMES = 12
const SHOW_STEPS_UP_TO = 2 // the speeds at which single steps can be followed
const CATCH_UP = 0.3 // seconds of a wait that are made up for

/** The fields that differ, or null if none does. @param {Live} before @param {Live} after */
export function differences(before, after) {
  const changed = Object.entries(after).filter(([name, value]) => before[name] !== value)
  return changed.length ? Object.fromEntries(changed) : null
}

export class Playback {
  /** @type {Frame | null} */
  now = null
  /** @type {number[]} */
  counts = []
  mixed = "" // the live field that changed on the way, so that the run belongs to no one setting
  endless = false // it keeps going after it has agreed
  /** @type {number[]} */
  zealots = []
  converted = 0 // agents, by hand, with the same result
  stepped = {turns: 0, switches: 0} // that Step has shown
  stepping = false // the latest step is to be shown in full
  /** @type {Frame[]} */
  #ahead = []
  /** @type {Ask | null} */
  #asked = null
  #position = 0 // in steps, which the frames follow
  #owed = 0 // presses of Step whose frames have not come yet
  #skipOwed = false // Skip was pressed before the first frame came
  #granted = {speed: 0, rate: 0} // the steps a second that the source gives at a speed, which may be fewer
  /** What was done to the run so far, and the live fields with which it began. @type {Protocol.Change[]} */
  #changes = []
  #first
  #skippedAt = -1
  #source
  #onFrames

  /** @param {Source} source @param {Run} run @param {Live} live @param {() => void} onFrames */
  constructor(source, run, live, onFrames) {
    this.#source = source
    this.#onFrames = onFrames
    this.run = run
    this.live = live
    this.#first = live
    this.N = run.counts.reduce((sum, count) => sum + count)
    this.trail = new Trail(run.counts)
    /** For each agent, the step of the latest frame by which they had changed their mind, or 0. */
    this.changedAt = new Float64Array(this.N)
  }

  /** Go on from the frame on screen with other live fields. What was computed ahead is dropped. @param {Live} live */
  steer(live) {
    if (!differences(this.live, live)) return
    this.#noteMixed(this.live, live)
    this.live = live
    this.#ahead = []
    // An answer that starts on screen is still of use, or a long drag on a slow connection would freeze the run.
    if (this.#asked?.step !== (this.now?.step ?? 0)) this.#asked = null
  }

  /** Go on from the frame on screen, with these agents turned to an opinion. @param {number[]} agents @param {number} opinion */
  convert(agents, opinion) {
    if (!this.now || this.now.end) return
    const opinions = this.now.opinions.slice()
    const turned = new Set(
      agents.filter((agent) => agent < this.N && opinions[agent] !== opinion && !this.zealots.includes(agent)),
    )
    if (!turned.size) return
    for (const agent of turned) opinions[agent] = opinion
    this.converted += turned.size
    const last = this.#changes.at(-1)
    if (last?.live === null && last.step === this.now.step && last.opinion === opinion) last.agents.push(...turned)
    else this.#changes.push({step: this.now.step, live: null, agents: [...turned], opinion})
    this.#ahead = []
    this.stepping = false
    this.settle()
    this.#hold({...this.now, opinions, last: null})
    this.trail.jump(this.now.step, this.counts)
  }

  /** @param {number} seconds @param {number} speed @param {number} rate in steps a second */
  play(seconds, speed, rate) {
    if (!this.now || this.now.end) return
    const pace = this.#pace(speed, rate)
    this.#position += pace * seconds
    if (this.#showDue()) this.stepping = speed <= SHOW_STEPS_UP_TO
    if (!this.#ahead.length) this.#position = Math.min(this.#position, this.now.step + Math.max(1, CATCH_UP * pace))
  }

  /** All that it takes to play this run again, up to the frame on screen. @returns {Protocol.Watched} */
  history() {
    const {setting, seed, index} = this.run
    const [skipped, step, {endless}] = [this.#skippedAt >= 0, this.turns, this]
    const hasBegun = step > 0 || skipped
    // New values may have ended it where it stands.
    const waiting = hasBegun && this.now ? this.#changeTo(this.now.end ? this.now.live : this.live, step) : []
    const changes = [...this.#changes, ...waiting]
    return {
      setting: {...setting, ...(hasBegun ? this.#first : this.live)},
      seed,
      index,
      changes,
      step,
      skipped,
      endless,
    }
  }

  /** How many steps have been taken one by one: all of them, unless the run was skipped. */
  get turns() {
    return this.#skippedAt >= 0 ? this.#skippedAt : (this.now?.step ?? 0)
  }

  /** From the live fields of the latest step, if these differ. @param {Live} live @param {number} step */
  #changeTo(live, step) {
    const changed = differences(Object.assign({}, this.#first, ...this.#changes.map((change) => change.live)), live)
    return changed ? [{step, live: changed, agents: [], opinion: 0}] : []
  }

  /** Go on from its end, and end no more. */
  keepGoing() {
    this.endless = true
    if (this.now) this.now = {...this.now, end: null}
    ;[this.#ahead, this.#asked] = [[], null]
    this.settle()
  }

  /** @param {Live} before @param {Live} after */
  #noteMixed(before, after) {
    if (this.now?.step) this.mixed ||= Object.keys(differences(before, after) ?? {})[0] ?? ""
  }

  /** Forget the time that has passed since the frame on screen. */
  settle() {
    this.#position = this.now?.step ?? 0
  }

  /** @param {boolean} moving While it moves, the next frame is as good as the next step. */
  step(moving) {
    if (this.now?.end) return
    if (this.now && this.#ahead.length && (moving || this.#ahead[0].speed === 1)) {
      this.#position = this.#ahead[0].step
      this.stepping = this.#showDue()
      const {last, opinions} = this.now
      this.stepped.turns++
      if (last && last[1] !== opinions[last[0]]) this.stepped.switches++
    } else this.#owed++
  }

  skip() {
    this.#skipOwed = !this.now
    if (!this.now || this.now.end || this.endless) return
    this.#ahead = []
    this.#ask(this.now, 1, true)
  }

  /** Ask for more, unless there is enough that is fine enough. @param {number} speed @param {number} rate */
  prepare(speed, rate) {
    if (this.#asked) return
    const coarse = this.#ahead.findIndex((frame) => frame.speed > speed)
    const ready = coarse < 0 ? this.#ahead.length : coarse
    const reach = this.#ahead[ready - 1] ?? this.now
    const lead = (reach?.step ?? 0) - (this.now?.step ?? 0)
    if (!reach?.end && (ready < LEAD_FRAMES || lead < LEAD * this.#pace(speed, rate))) this.#ask(reach, speed, false)
  }

  /** @param {Frame | null} from @param {number} speed @param {boolean} skip */
  async #ask(from, speed, skip) {
    const where = {step: from?.step ?? 0, opinions: from?.opinions ?? null}
    const ask = {...this.run, ...where, live: this.live, endless: this.endless, speed, skip, soon: from === this.now}
    this.#asked = ask
    const converted = this.converted
    const batch = await this.#source(ask)
    const frames = await framesOf(batch, ask, from)
    const current = this.#asked === ask
    if (current) this.#asked = null
    // An answer from before a conversion is of no use, but waiting for it keeps a drag to one question at a time.
    if (current && converted === this.converted) {
      skip ? this.#skipTo(frames, !batch.rate && !batch.end?.skipped) : this.#splice(frames)
      this.zealots = batch.zealots ?? []
      if (batch.rate) this.#granted = {speed, rate: batch.rate}
      if (this.#skipOwed) this.skip()
    }
    this.#onFrames()
  }

  /** @param {Frame[]} frames */
  #splice([first, ...rest]) {
    const {live, status, end} = first
    if (!this.now) this.#show(first)
    else if (this.now.step === first.step) this.now = {...this.now, live, status, end}
    this.trail.note(first.step, first.rivals)
    const [shown, last] = [this.now?.step ?? 0, (rest.at(-1) ?? first).step]
    this.#ahead = [
      ...this.#ahead.filter((frame) => frame.step <= first.step),
      ...rest.filter((frame) => frame.step > shown),
      ...this.#ahead.filter((frame) => frame.step > last),
    ]
    if (differences(live, this.live)) {
      this.#showDue()
      this.#noteMixed(live, this.live)
      this.#ahead = []
    }
    for (; this.#owed && this.#ahead[0]?.speed === 1; this.#owed--) this.step(false)
  }

  /** @param {Frame[]} frames @param {boolean} isStepped whether every step on the way was taken */
  #skipTo(frames, isStepped) {
    const last = frames[frames.length - 1]
    if (!last.end) return
    if (isStepped) {
      this.#splice(frames)
      this.#position = last.step
      this.stepping = false
      return void this.#showDue()
    }
    // A skip takes no single steps, so it has no changes to count.
    this.changedAt.fill(0)
    this.#show({...last, last: null, changes: this.now?.changes ?? 0, end: {...last.end, skipped: true}})
  }

  /** @param {number} speed @param {number} rate */
  #pace(speed, rate) {
    return speed === this.#granted.speed ? Math.min(rate, this.#granted.rate) : rate
  }

  #showDue() {
    const late = this.#ahead.findIndex((frame) => frame.step > this.#position)
    const due = this.#ahead.splice(0, late < 0 ? Infinity : late)
    for (const frame of due) {
      for (const agent of frame.changed) this.changedAt[agent] = frame.step
      if (frame === due.at(-1) || this.trail.wants(frame.step)) this.#show(frame)
    }
    return due.length > 0
  }

  /** @param {Frame} frame */
  #hold(frame) {
    this.now = frame
    this.counts = this.run.counts.map(() => 0)
    for (const opinion of frame.opinions) this.counts[opinion]++
  }

  /** @param {Frame} frame */
  #show(frame) {
    // All steps from the frame on screen to this one were taken with this one's live fields.
    const step = this.now?.step ?? 0
    if (!step) this.#first = frame.live
    else this.#changes.push(...this.#changeTo(frame.live, step))
    if (frame.end?.skipped) this.#skippedAt = step
    this.#hold(frame)
    if (frame.end?.skipped) this.trail.handOver(this.counts)
    else if (frame.step) this.trail.add(frame.step, this.counts)
    this.trail.note(frame.step, frame.rivals)
  }
}
