import { dirname, posix } from 'node:path'
import { absolutePath, isFileId, portableId, toPosix, withoutQuery } from '../base/files/paths.ts'
import { hashOf } from '../base/hash.ts'
import type { EmittedAsset, EmittedFile, EmittedScript } from './source.ts'
import type { PipelineState } from './state.ts'

/** What `emitFile` takes, with the forms that only Rollup's plugins use. */
type FileRequest =
  | Omit<EmittedAsset, 'ref'>
  | (Omit<EmittedScript, 'ref'> & { importer?: string })
  | { type: 'prebuilt-chunk'; fileName: string; code: string }

/** Checks a plugin's request and gives it a ref. `owner` tells apart assets whose source comes later. */
export function registerFile(state: PipelineState, request: FileRequest, owner: string): EmittedFile {
  const { root } = state.config
  const file = describeFile(request, root)
  const identity =
    file.type === 'asset'
      ? [portableId(root, file.originalFileName ?? ''), file.source ?? '', ...(file.local ? ['local'] : [])]
      : [portableId(root, file.id), String(file.classic), ...(file.inline ? ['inline'] : [])]
  const parts = [file.type, file.name ?? '', file.fileName ?? '', ...identity]
  file.ref = hashOf(...parts).slice(0, 16)
  if (file.type === 'asset' && file.source === undefined && !file.originalFileName) {
    do file.ref = hashOf(file.ref, owner).slice(0, 16)
    while (state.emitted.has(file.ref))
  }
  state.emitted.set(file.ref, file)
  return file
}

export function findFile(state: PipelineState, ref: string): EmittedFile {
  const file = state.emitted.get(ref)
  if (!file) throw new Error(`No file was emitted with the ref "${ref}"`)
  return file
}

export function checkSource(source: unknown): void {
  if (typeof source !== 'string' && !(source instanceof Uint8Array)) {
    throw new Error("An asset's source must be a string or a Uint8Array")
  }
}

function describeFile(request: FileRequest, root: string): EmittedFile {
  const fileName = request?.fileName === undefined ? undefined : checkFileName(request.fileName)
  switch (request?.type) {
    case 'prebuilt-chunk':
      return describeFile({ type: 'asset', fileName, source: request.code }, root)
    case 'asset': {
      const { name, source, local } = request
      if (source !== undefined) checkSource(source)
      const originalFileName = request.originalFileName
        ? absolutePath(root, request.originalFileName)
        : undefined
      return { type: 'asset', ref: '', name, fileName, originalFileName, source, local }
    }
    case 'chunk':
    case 'worker': {
      const { type, name, classic, inline, importer } = request
      if (typeof request.id !== 'string') throw new Error(`emitFile needs the id of the ${type}`)
      const folder = importer ? dirname(withoutQuery(importer)) : root
      const id = /^\.\.?\//.test(request.id) ? absolutePath(folder, request.id) : toPosix(request.id)
      return { type, ref: '', id, name, fileName, classic, inline }
    }
    default:
      throw new Error("emitFile takes a file whose type is 'asset', 'chunk' or 'worker'")
  }
}

function checkFileName(fileName: string): string {
  const path = posix.normalize(toPosix(fileName))
  if (isFileId(path) || path === '.' || path.split('/')[0] === '..') {
    throw new Error(`The fileName "${fileName}" of an emitted file must be a path inside outdir`)
  }
  return path
}
