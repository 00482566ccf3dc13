// The page with Python behind it. Data flows one way:
// controls → page/state.js → page/actions.js → Python → page/news.js → the player and the plots.

import "./page/controls.js"
import "./analysis/figures.js"
import "./analysis/sweep.js"
import "./lessons/keys.js"
import "./page/downloads.js"
import "./page/printing.js"
import {joinClass} from "./classroom/class.js"
import {startLessons} from "./lessons/guide.js"
import {connect} from "./line/connection.js"
import {fromEngine} from "./line/stretches.js"
import {offerFiles} from "./live/saving.js"
import {startLive} from "./live/tab.js"
import {calm} from "./page/constants.js"
import {carried} from "./page/dom.js"
import {announce, on} from "./page/news.js"
import {choose} from "./page/state.js"

/** @param {import("./line/connection.js").Dial} dial */
export async function start(dial) {
  const player = startLive(fromEngine)
  offerFiles(player)
  connect(dial)
  const {news} = carried("opening")
  if (news) announce(news)
  else await new Promise((resume) => on("fresh", resume))
  if (calm) choose({playing: false})
  joinClass(player)
  startLessons(player)
}
