import { gzipSync } from 'node:zlib'
import type { DuplicatePackage, Report, ReportModule } from '../../client/analyze/report.ts'
import { parseJsonObject } from '../base/files/json.ts'
import { portableId } from '../base/files/paths.ts'
import { readTextIfPresent } from '../base/files/text.ts'
import type { Analysis } from '../build/analysis.ts'
import type { Config } from '../config/config.ts'
import { nameOf } from '../resolve/file-tree.ts'

/** The innermost package's folder, its name, and the path within it. */
const IN_PACKAGE = /^(.*\/node_modules\/((?:@[^/]+\/)?[^/]+))\/(.*)$/s

/** What gzip adds to any text. */
const GZIP_FRAME = 18

export function createReport({ chunks, importers }: Analysis, { root, projectDir }: Config): Report {
  const bundled = chunks.flatMap((chunk) => chunk.modules.map(({ id }) => id))
  // The chains lead through modules of which no code is left, such as barrels.
  const ids = new Set(bundled)
  for (const id of ids) if (Object.hasOwn(importers, id)) ids.add(importers[id])
  const indexes = new Map([...ids].map((id, index) => [id, index]))
  const reportChunks = chunks.map(({ file, isEntry, bytes, gzip, modules }) => {
    const shares = shareGzip(modules, bytes, gzip)
    const sized = modules.map((module, at) => ({
      module: indexes.get(module.id)!,
      bytes: module.bytes,
      gzip: shares[at],
    }))
    return { file, isEntry, bytes, gzip, modules: sized.filter((module) => module.bytes > 0) }
  })
  const duplicates = findDuplicates(reportChunks, [...ids], root)
  const repeated = new Set(duplicates.map(({ name }) => name))
  return {
    project: nameOf(projectDir),
    chunks: reportChunks,
    modules: [...ids].map((id) => ({
      ...describe(id, root, repeated),
      importer: indexes.get(importers[id]),
    })),
    duplicates,
  }
}

/** A chunk is compressed as a whole, so its modules share the result by how well each compresses alone. */
function shareGzip(
  modules: Analysis['chunks'][number]['modules'],
  chunkBytes: number,
  chunkGzip: number,
): number[] {
  const weights = modules.map(({ code, bytes }) => (code ? gzipSync(code).length - GZIP_FRAME : bytes))
  const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0)
  const covered = Math.min(1, sum(modules.map(({ bytes }) => bytes)) / (chunkBytes || 1))
  const scale = (chunkGzip * covered) / (sum(weights) || 1)
  return weights.map((weight) => weight * scale)
}

function describe(id: string, root: string, repeated: Set<string>): Omit<ReportModule, 'importer'> {
  const path = portableId(root, id)
  const [, , name, inside] = IN_PACKAGE.exec(id) ?? []
  // However packages are laid out on disk, the map has them side by side, unless two have one name.
  const isFlattened = name !== undefined && !repeated.has(name)
  const segments = isFlattened
    ? ['node_modules', name, ...inside.split('/')]
    : path.replace(/^(?:\.\.\/)+(?=node_modules)/, '').split('/')
  return { path: isFlattened ? segments.join('/') : path, segments }
}

function findDuplicates(chunks: Report['chunks'], ids: string[], root: string): DuplicatePackage[] {
  const packages = new Map<string, Map<string, DuplicatePackage['copies'][number]>>()
  for (const { module, bytes, gzip } of chunks.flatMap((chunk) => chunk.modules)) {
    const [, folder, name] = IN_PACKAGE.exec(ids[module]) ?? []
    if (!folder) continue
    if (!packages.has(name)) packages.set(name, new Map())
    const copies = packages.get(name)!
    const copy = copies.get(folder) ?? { folder, module, bytes: 0, gzip: 0 }
    copies.set(folder, { ...copy, bytes: copy.bytes + bytes, gzip: copy.gzip + gzip })
  }
  return [...packages]
    .filter(([, copies]) => copies.size > 1)
    .map(([name, copies]) => ({
      name,
      copies: [...copies].map(([folder, copy]) => ({
        ...copy,
        folder: portableId(root, folder),
        version: versionOf(folder),
      })),
    }))
}

function versionOf(folder: string): string | undefined {
  const file = `${folder}/package.json`
  const { version } = parseJsonObject(file, readTextIfPresent(file) ?? '{}', 'bad-package-json')
  return typeof version === 'string' ? version : undefined
}
