// A module is written as pieces of code, each with its own map.
import { posix } from 'node:path'
import type * as Vue from 'vue-next/compiler-sfc'
import type { SourceMap } from '../../src/index.ts'
import {
  addSegment,
  createMappingWriter,
  createReader,
  finishMappings,
  identityMap,
  joinMaps,
  locateOffset,
  nextSegment,
  relativePath,
} from '../kit.ts'
import type { Component } from './component.ts'
import type { Input } from './problems.ts'

export interface MappedCode {
  code: string
  map?: Pick<SourceMap, 'mappings' | 'names'>
}

const ASSET_IMPORT = /^import (_imports_\d+) from '([^'\n]*)';?/gm

export function inputOf({ descriptor }: Component): Input {
  return { file: descriptor.filename, code: descriptor.source }
}

/** From a block's text to the component's. Vue would map every character of every block, used or not. */
export function blockMap(
  { descriptor: { filename, source } }: Component,
  { content, loc }: Vue.SFCBlock,
): SourceMap {
  const writer = createMappingWriter(content.length)
  for (const reader = createReader(identityMap(filename, content).mappings); nextSegment(reader);) {
    const { line, column } = reader
    addSegment(
      writer,
      line,
      column,
      0,
      loc.start.line - 1 + line,
      line === 0 ? loc.start.column - 1 + column : column,
      -1,
    )
  }
  return {
    version: 3,
    sources: [filename],
    sourcesContent: [source],
    names: [],
    mappings: finishMappings(writer),
  }
}

/** `input` is what all the maps lead to. */
export function joinCode(pieces: MappedCode[], input: Input): { code: string; map: SourceMap } {
  const origin = { version: 3, sources: [input.file], sourcesContent: [input.code] }
  let nextLine = 0
  const placed = pieces.map(({ code, map }) => {
    const line = nextLine
    nextLine += code.split('\n').length
    return { line, code, map: map && { ...origin, mappings: map.mappings, names: map.names } }
  })
  return { code: pieces.map((piece) => piece.code).join('\n'), map: joinMaps(placed) }
}

/** A line that imports what the user named as `url`, so that an error in it points to that name. */
export function importLine(code: string, url: string | undefined, input: Input): MappedCode {
  const offset = url ? input.code.indexOf(url) : -1
  if (offset === -1) return { code }
  const { line, column } = locateOffset(input.file, input.code, offset)
  const writer = createMappingWriter()
  addSegment(writer, 0, 0, 0, line - 1, Math.max(0, column - 2), -1)
  return { code, map: { names: [], mappings: finishMappings(writer) } }
}

/** Vue makes an import of each `<img src>` in a template. This takes them out of its code, and sets them right. */
export async function linkAssets(
  component: Component,
  compiled: MappedCode,
  input: Input,
): Promise<MappedCode[]> {
  // The assets of `<template src>` lie beside that file, but the module is a part of the component.
  const folder = relativePath(posix.dirname(component.descriptor.filename), posix.dirname(input.file))
  const pieces: MappedCode[] = []
  for (const [, name, url] of compiled.code.matchAll(ASSET_IMPORT)) {
    const specifier = folder && url[0] === '.' ? `./${posix.join(folder, url)}` : url
    const code = (await isBackendUrl(component, url))
      ? `const ${name} = ${JSON.stringify(encodeURI(url))};`
      : `import ${name} from ${JSON.stringify(specifier)};`
    pieces.push(importLine(code, url, input))
  }
  return [...pieces, { ...compiled, code: compiled.code.replace(ASSET_IMPORT, '') }]
}

async function isBackendUrl({ context, id }: Component, url: string): Promise<boolean> {
  if (url[0] !== '/') return false
  const resolved = await context.resolve(url, id)
  return !resolved || !!resolved.external
}
