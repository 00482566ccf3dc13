// BokehJS comes as a script with no types. Only plots/plot.js and connection/panel.js call it.
type Model = any
declare const Bokeh: {
  embed: {
    embed_item(item: object, target: HTMLElement): Promise<{roots: Model[]}>
    embed_items(documents: object, items: object[]): Promise<unknown[]>
  }
}

/** What Panel gives the script of a component. */
type Component = {
  send_msg(message: string): void
  on(event: string, listen: (...args: any[]) => unknown): void
  document: Model
}
declare const plurality: Record<string, (...args: any[]) => unknown>

type Columns = Record<string, ArrayLike<any>>
