// Maps are made only when DevTools or a stack trace asks, by printing the factories once more.
import { displayPath } from '../../base/diagnostics/format.ts'
import { encodePath, isInPackage } from '../../base/files/paths.ts'
import { originalPosition } from '../../base/sourcemap/compose.ts'
import { followShippedMaps } from '../../base/sourcemap/shipped-maps.ts'
import { lineStartsOf, type SourceMap } from '../../base/sourcemap/source-map.ts'
import { mapOf } from '../../compile/print/writer-map.ts'
import type { Config } from '../../config/config.ts'
import { pathOf, type Snapshot } from '../dev-module.ts'
import { printBody } from './factory-body.ts'
import { leadOf, type Pack, type PackStore } from './packs.ts'

const PACK_POSITION = /\w+:\/\/[^\s()]*\/@volt\/pack\/(\w+)\.js:(\d+):(\d+)/g
const CLIENT_FRAME = /\/@volt\/(client|entry)\b|^\s*at \S*Generator\S* \(<anonymous>\)/

const lineBreaksIn = (text: string): number => lineStartsOf(text).length - 1

/** Each module with the line at which its function starts. */
function sectionsOf({ factories }: Pack): { line: number; snapshot: Snapshot }[] {
  let line = 0
  return factories.map((factory) => {
    const start = line + lineBreaksIn(leadOf(factory))
    line = start + lineBreaksIn(factory.body())
    return { line: start, snapshot: factory.snapshot }
  })
}

export function moduleMap(snapshot: Snapshot): SourceMap {
  return followShippedMaps(mapOf(printBody(snapshot)))
}

/** DevTools shows the sources under their URLs on the dev server. */
export function forBrowser(config: Config, map: SourceMap): SourceMap {
  return {
    ...map,
    sources: map.sources.map((id) => config.server.prefix + encodePath(pathOf(config, id).slice(1))),
    ignoreList: map.sources.flatMap((id, index) => (isInPackage(id) ? [index] : [])),
  }
}

export function packMap(config: Config, pack: Pack): string {
  const sections = sectionsOf(pack).map(({ line, snapshot }) => ({
    offset: { line, column: 0 },
    map: forBrowser(config, moduleMap(snapshot)),
  }))
  return JSON.stringify({ version: 3, sections })
}

/** A browser's stack trace with positions in the user's files, and without Volt's own frames. */
export function mapStack(config: Config, packs: PackStore, stack: string): string {
  const sectionsByPack = new Map<Pack, ReturnType<typeof sectionsOf>>()
  const lines = stack.split('\n').filter((line) => !CLIENT_FRAME.test(line))
  return lines.join('\n').replace(PACK_POSITION, (whole, hash: string, line: string, column: string) => {
    const pack = packs.get(hash)
    if (!pack) return whole
    if (!sectionsByPack.has(pack)) sectionsByPack.set(pack, sectionsOf(pack))
    const section = sectionsByPack.get(pack)!.findLast((each) => each.line < Number(line))
    if (!section) return whole
    const map = moduleMap(section.snapshot)
    const found = originalPosition(map, Number(line) - 1 - section.line, Number(column) - 1)
    return found
      ? `${displayPath(found.source, config.projectDir)}:${found.line + 1}:${found.column + 1}`
      : whole
  })
}
