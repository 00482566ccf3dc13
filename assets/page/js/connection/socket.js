// A connection over the plain socket of plurality-dashboard: see dashboard/server/app.py.

import {root} from "./scripts.js"

const PATIENCE = 10000

/** @type {import("./connection.js").Connect} */
export function connectBySocket(hear, lose) {
  const socket = new WebSocket(`${location.origin.replace("http", "ws")}${root}/dashboard/ws${location.search}`)
  socket.onmessage = ({data}) => hear(data)
  const close = () => socket.close()
  const send = (/** @type {string} */ packet) => socket.readyState === WebSocket.OPEN && socket.send(packet)
  const patience = setTimeout(close, PATIENCE)
  return new Promise((opened, fail) => {
    socket.onopen = () => {
      clearTimeout(patience)
      opened({send, close})
    }
    socket.onclose = () => {
      fail("the socket closed")
      lose()
    }
  })
}
