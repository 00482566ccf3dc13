// Never run. `tsc` fails if it finds no error at one of these lines.

import {act} from "../../assets/page/js/page/actions.js"
import {on} from "../../assets/page/js/page/messages.js"
import {choose} from "../../assets/page/js/page/state.js"

// @ts-expect-error
act("rest", {})
// @ts-expect-error
act("join", {browsr: ""})
// @ts-expect-error
on("scen", () => {})
// @ts-expect-error
on("scene", ({sed}) => sed)
// @ts-expect-error
choose({playng: true})
