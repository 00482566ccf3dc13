// Pointing at an agent of a network names it, and lights its friends.

import {setText} from "../page/dom.js"
import {nameOf} from "../page/names.js"

/** @typedef {import("./crowd.js").Crowd} Crowd */

/** @param {import("./crowd.js").Scene} scene @param {number} agent */
export function describe({held, network, zealots}, agent) {
  const opinion = nameOf(held[agent]) + (zealots.includes(agent) ? " (a zealot)" : "")
  if (!network) return `Agent ${agent + 1} is ${opinion}.`
  const [name, friends] = [network.names[agent], network.friends[agent].length]
  return `${/^\d+$/.test(name) ? `Agent ${name}` : name}: ${opinion}, with ${friends} friend${friends === 1 ? "" : "s"}`
}

export class Pointer {
  #agent = -1
  /** @type {unknown} */
  #network = null
  #crowd
  #tag

  /** @param {Crowd} crowd @param {HTMLElement} canvas @param {HTMLElement} tag */
  constructor(crowd, canvas, tag) {
    this.#crowd = crowd
    this.#tag = tag
    /** @param {PointerEvent} event */
    const follow = ({offsetX, offsetY}) =>
      this.pointAt(crowd.scene?.network ? crowd.layout.agentAt(offsetX, offsetY) : -1)
    canvas.addEventListener("pointermove", follow)
    canvas.addEventListener("pointerdown", follow)
    // A finger leaves as it lifts, so its agent stays until the next tap.
    canvas.addEventListener("pointerleave", ({pointerType}) => pointerType === "touch" || this.pointAt(-1))
    canvas.addEventListener("blur", () => this.pointAt(-1))
  }

  /** @param {number} agent or -1 */
  pointAt(agent) {
    ;[this.#agent, this.#network] = [agent, this.#crowd.scene?.network]
    this.#crowd.pointAt(agent)
    this.refresh()
  }

  /** Call it with each frame, since the agent may change its mind. */
  refresh() {
    const [{scene}, tag] = [this.#crowd, this.#tag]
    const hidden = this.#agent < 0 || !scene?.network || scene.network !== this.#network
    if (tag.hidden !== hidden) tag.hidden = hidden
    if (hidden || !scene) return
    const [x, y] = this.#crowd.layout.places[this.#agent]
    const {clientWidth, clientHeight} = /** @type {HTMLElement} */ (tag.parentElement)
    setText(tag, describe(scene, this.#agent))
    // It stands on the side that has more room.
    const across = x < clientWidth / 2 ? `left: ${x}px` : `right: ${clientWidth - x}px`
    tag.style.cssText = `${across}; ${y < 60 ? `top: ${y + 24}px` : `bottom: ${clientHeight - y + 24}px`}`
  }
}
