// One end of a numbered queue: see dashboard/protocol/channel.py.

/** @typedef {{kind: Protocol.Kind, visitor: string, heard: number, number: number, text: string}} Packet */

export const PIECE = 2 ** 16

/** @param {Packet} packet */
export function write({kind, visitor, heard, number, text}) {
  return `${kind} ${visitor} ${heard} ${number}\n${text}`
}

/** @param {string} raw @returns {Packet} */
export function read(raw) {
  const end = raw.indexOf("\n")
  const [kind, visitor, heard, number] = raw.slice(0, end).split(" ")
  return {kind: /** @type {Protocol.Kind} */ (kind), visitor, heard: +heard, number: +number, text: raw.slice(end + 1)}
}

export class Channel {
  #sent = 0
  #heard = 0
  /** @type {(Packet & {confirm?: () => void})[]} */
  #unconfirmed = []
  /** Pieces that have overtaken another. @type {Map<number, Packet>} */
  #early = new Map()
  #parts = ""

  /** @param {string} visitor */
  constructor(visitor) {
    this.visitor = visitor
  }

  get hasGap() {
    return this.#early.size > 0
  }

  /** One that has no number, and is not sent again. @param {Protocol.Kind} kind @returns {Packet} */
  packet(kind, text = "") {
    return {kind, visitor: this.visitor, heard: this.#heard, number: 0, text}
  }

  /** The packets that carry it. @param {string} message @param {() => void} confirm called once it has arrived */
  send(message, confirm) {
    const before = this.#unconfirmed.length
    for (let at = 0; at < message.length; at += PIECE) {
      const last = at + PIECE >= message.length
      const piece = {...this.packet(last ? "end" : "part", message.slice(at, at + PIECE)), number: ++this.#sent}
      this.#unconfirmed.push(last ? {...piece, confirm} : piece)
    }
    return this.#unconfirmed.slice(before)
  }

  unconfirmed() {
    return [...this.#unconfirmed]
  }

  /** The messages that this packet completes. @param {Packet} packet */
  hear(packet) {
    while (this.#unconfirmed[0]?.number <= packet.heard) this.#unconfirmed.shift()?.confirm?.()
    if (packet.number > this.#heard) this.#early.set(packet.number, packet)
    const messages = []
    for (let piece = this.#early.get(this.#heard + 1); piece; piece = this.#early.get(this.#heard + 1)) {
      this.#early.delete(++this.#heard)
      this.#parts += piece.text
      if (piece.kind === "part") continue
      messages.push(this.#parts)
      this.#parts = ""
    }
    return messages
  }
}
