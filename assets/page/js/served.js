// The page with a browser tab to itself.

import {start} from "./app.js"
import {dialPanel} from "./line/panel.js"
import {loadScript} from "./line/scripts.js"
import {dialSocket} from "./line/socket.js"
import {scripts} from "./page/constants.js"
import {carried} from "./page/dom.js"
import {on} from "./page/news.js"

// The address holds the settings. Browsers limit how often it may change.
let query = ""
on("link", (latest) => {
  if (!query)
    setTimeout(() => {
      history.replaceState(history.state, "", `?${query}`)
      query = ""
    }, 350)
  query = latest
})

// Only a page from `panel serve` has a token.
start(async (hear, lose) => {
  if (carried("token")) return dialPanel(hear, lose)
  loadScript(scripts[0])
  return dialSocket(hear, lose)
})
