// BokehJS comes as a script with no types. Only plots/plot.js and server/connection.js call it.
type Model = any
declare const Bokeh: {
  documents: Model[]
  embed: {
    embed_item(item: object, target: HTMLElement): Promise<{roots: Model[]}>
    embed_items(documents: object, items: object[]): Promise<unknown[]>
  }
}

type Columns = Record<string, ArrayLike<any>>
type Packed = {shape: [number, number]; deflated: string}
type Message = {do: string} & Record<string, unknown>
type News = Record<string, Record<string, any>>
