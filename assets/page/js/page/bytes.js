// Bytes as they travel in JSON.

/** @param {Uint8Array} bytes */
export function toBase64(bytes) {
  let text = ""
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192))
  return btoa(text)
}

/** @param {Blob} blob @param {CompressionStream | DecompressionStream} change */
export async function through(blob, change) {
  return new Uint8Array(await new Response(blob.stream().pipeThrough(change)).arrayBuffer())
}

/** @param {string} base64 */
export function fromBase64(base64) {
  const text = atob(base64)
  const bytes = new Uint8Array(text.length)
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at)
  return bytes
}

/** Undoes `packed` of dashboard/protocol/outbox.py. @param {{deflated: string}} packed */
export function unpack({deflated}) {
  return through(new Blob([fromBase64(deflated)]), new DecompressionStream("deflate"))
}
