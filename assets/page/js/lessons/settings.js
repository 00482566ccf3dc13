// The settings with which a step begins, whatever step or free play came before it. It knows nothing of the page.

/** @typedef {Pick<Protocol.LessonStep, "controls" | "extras">} Step @typedef {Record<string, any>} Values */

export class StepSettings {
  /** What a step has if it does not set them: the values in the page's link. @type {Values} */
  #usual
  /** The values that the step on screen has replaced, beyond those that every step sets. @type {Values} */
  #replaced

  /** @param {Values} usual as the page opened @param {Step | undefined} step at which it opened */
  constructor(usual, step) {
    this.#replaced = {...step?.extras}
    this.#usual = Object.fromEntries(Object.entries(usual).map(([name, value]) => [name, step?.extras[name] ?? value]))
  }

  /** The changes that end the step on screen, and begin this one. @param {Step | undefined} step @param {Values} values @returns {Values} */
  changesFor(step, values) {
    const undone = this.#replaced
    const before = {...values, ...undone}
    this.#replaced = Object.fromEntries(Object.keys(step?.extras ?? {}).map((name) => [name, before[name]]))
    return step ? {...undone, ...this.#usual, tab: "live", ...step.controls} : undone
  }
}
