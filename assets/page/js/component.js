// The browser's half of dashboard/component.py. Panel loads this file by itself, so it imports nothing.
// It only carries the channel's packets. In anyone else's page, a frame keeps our styles, keys and address to ourselves.

/** @param {{model: Component, el: HTMLElement, view: Model}} component */
export function render({model, el, view}) {
  if ("plurality" in globalThis) return plurality.useAsTransport(model) // the whole page is ours: see connection/panel.js

  const frame = Object.assign(document.createElement("iframe"), {
    title: "Plurality",
    allow: "clipboard-write",
    srcdoc: `<p style="font: 1rem system-ui">Waiting for Python…`,
  })
  frame.style.cssText = "display: block; box-sizing: border-box; width: 100%; height: 100%; border: 1px solid #d9dee7"
  el.style.cssText = "width: 100%; height: 100%"

  let loaded = false
  /** A port still delivers the last words of a frame that is removed. @type {MessagePort | undefined} */
  let port
  const ask = () => loaded || model.send_msg("page?")
  const asking = setInterval(ask, 5000)
  /** @param {MessageEvent} event */
  const connect = ({source, ports}) => {
    if (source !== frame.contentWindow) return
    port = ports[0]
    port.onmessage = ({data}) => model.send_msg(data)
  }
  addEventListener("message", connect)
  model.on("msg:custom", (/** @type {string | {page: string}} */ message) => {
    if (typeof message === "string") port?.postMessage(message)
    else if (!loaded) [frame.srcdoc, loaded] = [message.page, true]
  })
  model.on("remove", () => {
    clearInterval(asking)
    removeEventListener("message", connect)
  })
  model.on("remove", whenCleared(view.root.model.id))
  ask()
  return frame
}

/**
 * JupyterLab's extension for Panel is meant to tell Python of a cell that is cleared or run again, but never
 * opens the comm for that. So this does, and Python can drop the cell's work at once.
 * @param {string} id of the output
 */
function whenCleared(id) {
  const {kernels} = /** @type {any} */ (globalThis).PyViz ?? {}
  const kernel = kernels?.[id]
  return () => {
    if (!kernel || id in kernels) return
    const comm = kernel.connectToComm("hv-extension-comm")
    comm.open()
    comm.send({event_type: "delete", id})
  }
}
