// The browser's half of dashboard/component/. Panel loads this file by itself, so it imports nothing.
// It only carries the channel's packets. In anyone else's page, a frame keeps our styles, keys and address to ourselves.

const PATIENCE = 5000 // milliseconds
const WAITING = `<body style="font: 1rem system-ui"><p>Waiting for Python…</p>`
const NO_ANSWER = `<body style="font: 1rem system-ui; max-width: 42rem">
  <p><b>This dashboard needs a running Python, and none has answered.</b></p>
  <p>In a notebook, it appears as soon as the kernel is free. If the cell was moved, the kernel restarted or the
    notebook opened again, run the cell again.</p>
  <p>A saved or exported page has no Python behind it. For a handout, which plays with none, press Hand out in a running
    dashboard, or run <code>plurality-dashboard --export FILE.html</code>.</p>`

/** @param {{model: Component, el: HTMLElement, view: Model}} component */
export function render({model, el, view}) {
  if ("plurality" in globalThis) return plurality.useAsTransport(model) // the whole page is ours: see connection/panel.js

  const frame = Object.assign(document.createElement("iframe"), {
    title: "Plurality",
    allow: "clipboard-write",
    srcdoc: WAITING,
  })
  frame.style.cssText = "display: block; box-sizing: border-box; width: 100%; height: 100%; border: 1px solid #d9dee7"
  el.style.cssText = "width: 100%; height: 100%"

  let loaded = false
  /** A port still delivers the last words of a frame that is removed. @type {MessagePort | undefined} */
  let port
  const asking = setInterval(() => {
    if (frame.srcdoc === WAITING) frame.srcdoc = NO_ANSWER
    model.send_msg("page?")
  }, PATIENCE)
  /** @param {MessageEvent} event */
  const connect = ({source, ports}) => {
    if (source !== frame.contentWindow) return
    port = ports[0]
    port.onmessage = ({data}) => model.send_msg(data)
  }
  addEventListener("message", connect)
  model.on("msg:custom", (/** @type {string | {page: string}} */ message) => {
    if (typeof message === "string") port?.postMessage(message)
    else if (!loaded) {
      ;[frame.srcdoc, loaded] = [message.page, true]
      clearInterval(asking)
    }
  })
  model.on("remove", () => {
    clearInterval(asking)
    removeEventListener("message", connect)
  })
  model.on("remove", whenCleared(view.root.model.id))
  model.send_msg("page?")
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
