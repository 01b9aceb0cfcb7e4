import { promisify } from 'node:util'
import { gzip } from 'node:zlib'

/** Compresses on another thread, in one step, or zlib would wait for this one after every piece. */
export async function gzipSizeOf(contents: string | Uint8Array): Promise<number> {
  return (await promisify(gzip)(contents, { chunkSize: contents.length + 64 })).length
}
