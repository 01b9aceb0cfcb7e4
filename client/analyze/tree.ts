import type { Report, Sizes } from './report.ts'

/** The build, a chunk, a folder or a module. */
export interface Item extends Sizes {
  name: string
  parent?: Item
  children: Item[]
  /** An index into the report's modules. */
  module?: number
  /** The chunk that the item lies in, by its place in the report. */
  chunk: number
}

export function buildTree({ chunks, modules }: Report): Item {
  const root: Item = { name: 'All chunks', bytes: 0, gzip: 0, children: [], chunk: -1 }
  for (const [index, chunk] of chunks.entries()) {
    const top = addChild(root, chunk.file, index)
    const folders = new Map<string, Item>()
    for (const { module, bytes, gzip } of chunk.modules) {
      const { segments } = modules[module]
      let parent = top
      for (let depth = 1; depth < segments.length; depth++) {
        const key = segments.slice(0, depth).join('/')
        if (!folders.has(key)) folders.set(key, addChild(parent, segments[depth - 1], index))
        parent = folders.get(key)!
      }
      grow(Object.assign(addChild(parent, segments.at(-1)!, index), { module }), { bytes, gzip })
    }
    const rest = { bytes: chunk.bytes - top.bytes, gzip: chunk.gzip - top.gzip }
    if (rest.bytes > 0) grow(addChild(top, '(imports and helpers)', index), rest)
    top.children.forEach(joinLoneFolders)
  }
  return root
}

function addChild(parent: Item, name: string, chunk: number): Item {
  const child = { name, bytes: 0, gzip: 0, children: [], parent, chunk }
  parent.children.push(child)
  return child
}

function grow(leaf: Item, { bytes, gzip }: Sizes): void {
  for (const item of lineage(leaf)) {
    item.bytes += bytes
    item.gzip += gzip
  }
}

/** A folder with one thing in it would be a frame around a frame. */
function joinLoneFolders(item: Item): void {
  while (item.children.length === 1) {
    const [only] = item.children
    Object.assign(item, { name: `${item.name}/${only.name}`, children: only.children, module: only.module })
  }
  for (const child of item.children) {
    child.parent = item
    joinLoneFolders(child)
  }
}

/** From the root down to the item. */
export function lineage(item: Item): Item[] {
  return item.parent ? [...lineage(item.parent), item] : [item]
}

export function modulesUnder(item: Item): Item[] {
  return item.module === undefined ? item.children.flatMap(modulesUnder) : [item]
}
