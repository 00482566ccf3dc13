// The network that the runs are on: where its agents stand in a box, and its links. Python lays it out.

import {on} from "../page/messages.js"

/**
 * @typedef {import("./crowd.js").Box} Box
 * @typedef {{name: string, names: string[], places: number[][], links: number[][], friends: number[][]}} Network
 *   `links` are those that are drawn.
 */

const STRETCH = 1.7 // how much more it may be stretched one way than the other, to fill its box
const LARGEST = 46 // pixels for an agent
const NEAR = 9 // pixels, within which even a small agent is pointed at

/** @type {Network | null} */
let latest = null

/** @param {number[]} flat */
const inPairs = (flat) => Array.from({length: flat.length / 2}, (_, i) => [flat[2 * i], flat[2 * i + 1]])

on("network", (picture) => {
  if (!picture) return
  const [places, links] = [inPairs(picture.places), inPairs(picture.links)]
  /** @type {number[][]} */
  const friends = places.map(() => [])
  for (const [one, other] of links) {
    friends[one].push(other)
    friends[other].push(one)
  }
  const isShort = (/** @type {number[]} */ [a, b]) =>
    Math.hypot(places[a][0] - places[b][0], places[a][1] - places[b][1]) < 1.5
  latest = {
    name: picture.network,
    names: picture.names,
    places,
    links: picture.wraps ? links.filter(isShort) : links,
    friends,
  }
})

/** Null if it has none, or the page does not have it. @param {import("../play/playback.js").Playback} playback */
export function networkOf({run, N}) {
  return latest && latest.name === run.setting.network && latest.places.length === N ? latest : null
}

/** @param {Network} network @param {Box} box @returns {import("./crowd.js").Layout} */
export function networkIn(network, {width, height}) {
  const spans = [0, 1].map((axis) => Math.max(...network.places.map((place) => place[axis])))
  const [across, down] = spans[0] > spans[1] === width > height ? [0, 1] : [1, 0]
  const fits = [width / (spans[across] + 1.8), height / (spans[down] + 1.8)]
  const scales = fits.map((fit) => Math.min(fit, STRETCH * Math.min(...fits)))
  const cell = Math.min(LARGEST, Math.sqrt(scales[0] * scales[1]), 1.15 * Math.min(...scales))
  const places = network.places.map((place) => [
    width / 2 + (place[across] - spans[across] / 2) * scales[0],
    height / 2 + (place[down] - spans[down] / 2) * scales[1],
  ])
  const usual = network.friends.reduce((sum, own) => sum + own.length, 0) / places.length
  const sizes = network.friends.map((own) => 1.1 * Math.min(2, Math.max(0.8, (own.length / usual) ** 0.35)))
  /** The agent with the least cost, or -1. @param {(x: number, y: number) => number} cost @param {number} limit */
  const best = (cost, limit) => {
    let [found, least] = [-1, limit]
    places.forEach(([x, y], agent) => {
      const own = cost(x, y)
      if (own < least) [found, least] = [agent, own]
    })
    return found
  }
  return {
    cell,
    places,
    sizes,
    agentAt: (x, y) => best((ownX, ownY) => Math.hypot(ownX - x, ownY - y), Math.max(NEAR, 0.6 * cell)),
    beside(agent, right, below) {
      const [x, y] = places[agent]
      return best((otherX, otherY) => {
        const [ahead, aside] = [
          (otherX - x) * right + (otherY - y) * below,
          (otherX - x) * below - (otherY - y) * right,
        ]
        return ahead > 0.01 ? ahead + 2 * Math.abs(aside) : Infinity
      }, Infinity)
    },
  }
}
