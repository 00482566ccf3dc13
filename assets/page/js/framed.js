// The page in the frame of a Panel component, which carries its packets: see component.js.

import {start} from "./app.js"
import {sharePlayer} from "./connection/python.js"
import {bokehHasLoaded} from "./plots/plot.js"

bokehHasLoaded()
const {port1: port, port2} = new MessageChannel()
parent.postMessage("plurality", "*", [port2])
start(async (hear) => {
  port.onmessage = ({data}) => hear(data)
  return {send: (packet) => port.postMessage(packet), close() {}}
}, sharePlayer)
