// From a batch, as it travels, to its frames. See `FrameBatch` in dashboard/protocol/messages.py.

import {unpack} from "../page/bytes.js"

/**
 * @typedef {Record<string, number>} Live The fields that may change on a run's way, such as p.
 * @typedef {object} Frame
 * @property {number} step
 * @property {Uint8Array} opinions
 * @property {number} changes How many steps of the run have changed a mind.
 * @property {number[]} changed The agents who have changed since the frame before.
 * @property {number[] | null} last
 * @property {number[]} [heard] On a network, the neighbours who were heard in that step.
 * @property {number} [rivals] On a network, the share of links that join rivals.
 * @property {Protocol.Status} status It holds at `live`.
 * @property {Protocol.End | null} end
 * @property {Live} live
 * @property {number} speed The frame is fine enough to be played at this speed or faster.
 */

const CHANGED = 128

/**
 * @param {Protocol.FrameBatch} batch @param {{live: Live, speed: number}} ask
 * @param {Frame | null} from The frame that it follows. A recorded batch may have that in its middle.
 * @returns {Promise<Frame[]>}
 */
export async function framesOf({steps, opinions, changes, last, heard, rivals, status, end}, {live, speed}, from) {
  const [bytes, N] = [await unpack(opinions), opinions.shape[1]]
  const earlier = from ? from.changes - changes[Math.max(0, steps.indexOf(from.step))] : 0
  let latest = status[0]
  return steps.map((step, i) => {
    const changed = []
    for (let agent = 0, at = i * N; i && agent < N; agent++, at++) {
      if (bytes[at] & CHANGED) changed.push(agent)
      bytes[at] = (bytes[at] & ~CHANGED) ^ bytes[at - N]
    }
    latest = status[i] ?? latest
    return {
      step,
      opinions: bytes.subarray(i * N, (i + 1) * N),
      changes: earlier + changes[i],
      changed,
      last: i && !end?.skipped ? last[i] : null,
      heard: heard?.[i],
      rivals: rivals?.[i],
      status: latest,
      end: i === steps.length - 1 ? end : null,
      live,
      speed: step === steps[i - 1] + 1 ? 1 : speed,
    }
  })
}
