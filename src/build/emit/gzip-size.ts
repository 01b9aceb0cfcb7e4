import { promisify } from 'node:util'
import { gzip, gzipSync } from 'node:zlib'

/** Below this, setting up a stream on another thread costs more than compressing does. */
const WORTH_A_THREAD = 32_000

export async function gzipSizeOf(contents: string | Uint8Array): Promise<number> {
  // With room for all of the result it is one step, or zlib would wait for this thread after every piece.
  const options = { chunkSize: (contents.length >> 1) + 256 }
  return (
    contents.length < WORTH_A_THREAD ? gzipSync(contents, options) : await promisify(gzip)(contents, options)
  ).length
}
