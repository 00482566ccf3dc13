// The page with a browser tab to itself.

import {start} from "./app.js"
import {connectByPanel} from "./connection/panel.js"
import {loadScript} from "./connection/scripts.js"
import {connectBySocket} from "./connection/socket.js"
import {scripts} from "./page/constants.js"
import {embeddedJson} from "./page/dom.js"
import {on} from "./page/messages.js"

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
  if (embeddedJson("token")) return connectByPanel(hear, lose)
  loadScript(scripts[0])
  return connectBySocket(hear, lose)
})
