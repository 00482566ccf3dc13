// One step in full. `last` is what the engine drew: the agent, their old opinion, and how many of each camp they heard.

const [BY_A_ZEALOT, AT_RANDOM] = [-1, -2] // in place of the first number, for an agent who did not listen

/**
 * The engine draws how many of each camp were heard. Which ones is a uniform choice given those numbers,
 * and changes nothing, so it is made here, the same way each time that the step is shown.
 * On a network the engine draws the very neighbours, and the frame has them.
 * @param {Pick<import("./frames.js").Frame, "opinions" | "last" | "step" | "heard">} frame
 */
export function heardAgents({opinions, last, step, heard}) {
  if (heard) return heard
  const [listener, , ...tally] = last ?? []
  if (tally[0] < 0) return []
  let word = step * 31 + listener
  const random = () => {
    word = (word + 0x9e3779b9) | 0
    const mixed = Math.imul(word ^ (word >>> 16), 0x85ebca6b)
    return (Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 0) / 2 ** 32
  }
  const others = [...opinions.keys()].filter((agent) => agent !== listener)
  const left = tally.map(() => 0)
  for (const agent of others) left[opinions[agent]]++
  return others.filter(
    (agent) => random() * left[opinions[agent]]-- < tally[opinions[agent]] && tally[opinions[agent]]--,
  )
}

/** @param {number[]} last @param {number} after the agent's new opinion @param {string[]} names @param {string} [rule] */
export function tallyInWords([, before, ...heard], after, names, rule = "plurality") {
  const own = names[before]
  const agent = `${own[0].toUpperCase()}${own.slice(1)} agent`
  if (heard[0] === BY_A_ZEALOT) return `${agent} is a zealot, and does not listen: stays ${own}.`
  if (heard[0] === AT_RANDOM)
    return `${agent} chose at random: ${after === before ? "stays" : "changes to"} ${names[after]}.`
  const loudest = [...heard.keys()].sort((a, b) => heard[b] - heard[a])
  const named = [...heard.keys()].filter((d) => loudest.indexOf(d) < 3 && (heard[d] || heard.length <= 3))
  const rest = loudest.slice(3).reduce((sum, d) => sum + heard[d], 0)
  const parts = [...named.map((d) => `${heard[d]} ${names[d]}`), ...(rest ? [`${rest} mixed`] : [])]
  const stays = rule === "plurality" && heard[loudest[0]] === heard[loudest[1]] ? "a tie: stays" : `stays ${own}`
  const outcome = after === before ? stays : `changes to ${names[after]}`
  return `${agent} heard ${heard[loudest[0]] ? parts.join(", ") : "nobody"}: ${outcome}.`
}
