// The page as a server serves it. Data flows one way:
// controls → page/state.js → the server → page/news.js → the player and the plots.

import "./page/controls.js"
import "./analysis/figures.js"
import "./analysis/sweep.js"
import "./lessons/keys.js"
import "./page/downloads.js"
import {joinClass} from "./classroom/class.js"
import {startLessons} from "./lessons/guide.js"
import {offerPictures} from "./live/pictures.js"
import {startLive} from "./live/tab.js"
import {calm} from "./page/constants.js"
import {carried} from "./page/dom.js"
import {announce} from "./page/news.js"
import {choose} from "./page/state.js"
import {connect} from "./server/connection.js"
import {fromServer} from "./server/stretches.js"

const player = startLive(fromServer)
offerPictures(player)
joinClass(player)
announce(carried("opening").news)
if (calm) choose({playing: false})
startLessons()
connect(document)
