// A setting in words. Its fields are declared in engine/chain/fields.py, and an option that is not set is null or empty.

import {options} from "./constants.js"

/** Such as ", η = 10". @param {Record<string, any>} setting */
export function optionsInWords(setting) {
  return options
    .map(({name, symbol, usual}) => (setting[name] && setting[name] !== usual ? `, ${symbol} = ${setting[name]}` : ""))
    .join("")
}
