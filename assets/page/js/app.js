// The page with Python behind it. Data flows one way:
// controls → page/state.js → page/actions.js → Python → page/messages.js → the player and the plots.

import "./page/controls.js"
import "./analysis/figures.js"
import "./analysis/sweep.js"
import "./lessons/keys.js"
import "./page/downloads.js"
import "./page/own-network.js"
import "./page/printing.js"
import {joinClass} from "./classroom/class.js"
import {keys} from "./classroom/key.js"
import {keepConnected} from "./connection/connection.js"
import {fromEngine} from "./connection/frames.js"
import {startLessons} from "./lessons/navigation.js"
import {offerFiles} from "./live/saving.js"
import {startLive} from "./live/tab.js"
import {calm} from "./page/constants.js"
import {embeddedJson} from "./page/dom.js"
import {announce, on} from "./page/messages.js"
import {choose} from "./page/state.js"

/**
 * @param {import("./connection/connection.js").Connect} connect
 * @param {(player: import("./play/player.js").Player) => void} [usePlayer] called before the first message
 */
export async function start(connect, usePlayer) {
  const player = startLive(fromEngine)
  usePlayer?.(player)
  offerFiles(player)
  keepConnected(connect, keys)
  const {message} = embeddedJson("opening")
  if (message) announce(message)
  else await new Promise((resume) => on("fresh", resume))
  if (calm) choose({playing: false})
  joinClass(player)
  startLessons(player)
}
