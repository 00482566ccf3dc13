// The page's end of the channel, and the actions that wait for it.

import assert from "node:assert/strict"
import {test} from "node:test"
import {Channel, PIECE, read, write} from "../../assets/page/js/connection/channel.js"
import {act, stand, startOver, useHost, withdraw} from "../../assets/page/js/page/actions.js"

test("pieces that are swapped, repeated and lost still give each message once, in order", () => {
  const [sender, receiver, confirmed] = [new Channel("a"), new Channel("a"), []]
  const messages = ["one\ntwo", "x".repeat(2 * PIECE + 1), "y".repeat(PIECE)]
  const packets = messages.flatMap((message, i) => sender.send(message, () => confirmed.push(i)))
  const hear = (some) => some.flatMap((packet) => receiver.hear(read(write(packet))))
  assert.deepEqual(hear([4, 1, 0, 0, 3].map((i) => packets[i])), messages.slice(0, 1))
  assert.ok(receiver.hasGap)
  sender.hear(receiver.packet("ack"))
  assert.deepEqual(confirmed, [0])
  assert.deepEqual(hear(sender.unconfirmed()), messages.slice(1))
  sender.hear(receiver.packet("ack"))
  assert.deepEqual([confirmed, sender.unconfirmed(), receiver.hasGap], [[0, 1, 2], [], false])
})

test("a new session gets the settings, what stands and what was never sent, and nothing twice", async () => {
  let batches = []
  const host = (actions, taken) => batches.push({actions, taken})
  useHost(host)
  stand("join", "join", {browser: "b"})
  stand("batch", "get-frames", {name: "answered"})
  act("reset", {})
  await null
  batches[0].taken()
  withdraw("batch")
  assert.equal(startOver({p: 0.1}), false)
  useHost(host)
  batches[1].taken()

  let settled = 0
  act("race", {}, () => settled++)
  stand("vote", "vote", {choice: 1}, () => assert.fail("it has not arrived"))
  await null
  useHost(null)
  act("reveal", {})
  assert.equal(startOver({p: 0.2}), true) // the race may or may not have begun
  batches = []
  useHost(host)
  assert.deepEqual(
    batches.map(({actions}) => actions.map((action) => action.do)),
    [["set", "join", "vote", "reveal"]],
  )
  assert.deepEqual([batches[0].actions[0].values, settled], [{p: 0.2}, 1])
})
