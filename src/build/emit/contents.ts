// The bytes of an output. Plugins see them as `source`, but most builds have none that looks, so an asset's is made
// only when asked for: an unchanged image is then never read, and a map never becomes text.
import { createHash } from 'node:crypto'
import { hashOf } from '../../base/hash.ts'
import type { OutputAsset, OutputChunk } from './output.ts'

export interface Contents {
  size: number
  bytes(): Uint8Array
  hash(): string
  integrity(): string
  /** A file that has just these bytes. */
  file?: string
}

const untouched = new WeakMap<OutputAsset, Contents>()

export function integrityOf(contents: string | Uint8Array): string {
  return `sha384-${createHash('sha384').update(contents).digest('base64')}`
}

export function contentsOf(source: string | Uint8Array): Contents {
  const bytes = typeof source === 'string' ? Buffer.from(source) : source
  return {
    size: bytes.length,
    bytes: () => bytes,
    hash: () => hashOf(bytes),
    integrity: () => integrityOf(bytes),
  }
}

export function contentsOfOutput(output: OutputChunk | OutputAsset): Contents {
  return output.type === 'chunk'
    ? contentsOf(output.code)
    : (untouched.get(output) ?? contentsOf(output.source))
}

/** `makeSource` gives the same as `contents`, in the form that plugins expect. */
export function withLazySource(
  fields: Omit<OutputAsset, 'source'>,
  contents: Contents,
  makeSource: () => OutputAsset['source'],
): OutputAsset {
  let source: OutputAsset['source'] | undefined
  const asset = {
    ...fields,
    get source() {
      // Bytes can be changed in place.
      untouched.delete(asset)
      return (source ??= makeSource())
    },
    set source(value) {
      untouched.delete(asset)
      source = value
    },
  }
  untouched.set(asset, contents)
  return asset
}
