// A very large chunk is minified in sections. They go to several threads at once, and after an edit
// all but one come from the cache. The minifier then cannot shorten top-level names, since it never
// sees them all, so they are given short here, in a way that an edit to one section leaves the others as they are.
import { portableId } from '../../base/files/paths.ts'
import { namesSymbol, SITE_SIZE, siteOperand } from '../../compile/summary/summary.ts'
import type { Chunk, Placement } from '../link/chunk.ts'
import type { Link } from '../link/nodes.ts'
import { forEachLive, sizeOf, symbolsOf } from '../link/placements.ts'
import { hashText } from './stable-names.ts'

/** In characters of live code. Below the first, minifying a chunk whole is quick and gives a little less. */
const SMALLEST_DIVIDED = 2_000_000
const SMALLEST_MEAN_SECTION = 1 << 17
const MOST_SECTIONS = 40

const FIRST_CHARS = 'etnriaoscludfpmhgvybxSCwTEDOkAjMNPFILRzBVHUWGKqJYXZQ$_'
const LATER_CHARS = `${FIRST_CHARS}0123456789`
const TWO_CHAR_NAMES = FIRST_CHARS.length * LATER_CHARS.length

/** A symbol that is mentioned this often gets a name of two characters rather than three, while there are enough. */
const OFTEN = 3

/** The minifier takes these for the standard ones wherever it does not see them declared. */
const KNOWN_TO_MINIFIER = ['Map', 'Set', 'URL', 'NaN', 'CSS', 'top', 'Date', 'Math', 'JSON', 'Intl']

/** Whether a section ends after a module depends on that module alone, so the ends stay put as others change. */
export function divideChunk({ placements }: Chunk, root: string): Placement[][] | undefined {
  const sizes = placements.map(sizeOf)
  const total = sizes.reduce((sum, size) => sum + size, 0)
  if (total < SMALLEST_DIVIDED || placements.some(({ node }) => node.summary.hasDirectEval)) return undefined
  const meanSize = Math.max(SMALLEST_MEAN_SECTION, 2 ** Math.ceil(Math.log2(total / MOST_SECTIONS)))
  const sections: Placement[][] = [[]]
  placements.forEach((placement, index) => {
    sections.at(-1)!.push(placement)
    const isLast = hashText(portableId(root, placement.node.id)) % meanSize < sizes[index]
    if (isLast && index + 1 < placements.length) sections.push([])
  })
  return sections
}

/** Tells of each time that the live code of some placements names a symbol. */
export function forEachUse(link: Link, placements: Placement[], visit: (symbol: number) => void): void {
  forEachLive(placements, ({ summary: { sites }, symbols }, { firstSite, endSite }) => {
    for (let at = firstSite; at < endSite; at += SITE_SIZE) {
      if (!namesSymbol(sites, at)) continue
      const symbol = symbols + siteOperand(sites, at)
      visit(link.bindings[symbol]?.symbol ?? symbol)
    }
  })
}

function spell(number: number, length: number): string {
  let text = ''
  for (let rest = number; rest > 0 || text.length < length; rest = Math.floor(rest / LATER_CHARS.length))
    text += LATER_CHARS[rest % LATER_CHARS.length]
  return text
}

/** Names each section's symbols. `taken` has the globals and the reserved words, and takes the new names. */
export function nameInSections(
  { link, root }: { link: Link; root: string },
  sections: Placement[][],
  symbols: number[][],
  taken: Set<string>,
  bySymbol: string[],
): void {
  for (const name of KNOWN_TO_MINIFIER) taken.add(name)
  const placements = sections.flat()
  for (const { node } of placements)
    for (const name of node.summary.innerNames) if (name.length > 1 && name.length < 5) taken.add(name)
  const counts = new Int32Array(link.owners.length)
  forEachUse(link, placements, (symbol) => counts[symbol]++)
  let often = OFTEN
  for (let rest = counts.filter((count) => count >= often); rest.length > TWO_CHAR_NAMES * 0.8;) {
    often += Math.ceil(often / 3)
    rest = rest.filter((count) => count >= often)
  }

  function shortestName(symbol: number): string | undefined {
    const node = link.owners[symbol]
    const start = hashText(`${portableId(root, node.id)} ${node.summary.symbols[symbol - node.symbols]}`)
    for (let probe = 0; probe < 16; probe++) {
      const slot = (start + probe * probe) % TWO_CHAR_NAMES
      const name = FIRST_CHARS[slot % FIRST_CHARS.length] + LATER_CHARS[Math.floor(slot / FIRST_CHARS.length)]
      if (!taken.has(name)) return name
    }
    return undefined
  }

  const nextCounts = new Map<string, number>()
  symbols.forEach((own, section) => {
    const prefix = FIRST_CHARS[section % FIRST_CHARS.length]
    // Past the last letter, sections share one, and go on counting.
    let count = nextCounts.get(prefix) ?? 0
    for (const symbol of own) {
      let name: string
      do name = prefix + spell(count++, 2)
      while (taken.has(name))
      const shorter = counts[symbol] >= often ? shortestName(symbol) : undefined
      if (shorter) taken.add(shorter)
      bySymbol[symbol] = shorter ?? name
    }
    nextCounts.set(prefix, count)
  })
}

/** The symbols that are mentioned outside the section that declares them, and so have to outlive its minifying. */
export function findShared(link: Link, sections: Placement[][], exported: number[]): Uint8Array {
  const sectionOf = new Int32Array(link.nodes.length)
  sections.forEach((placements, section) =>
    placements.forEach(({ node, callee }) => callee ?? (sectionOf[node.index] = section)),
  )
  const isShared = new Uint8Array(link.owners.length)
  for (const symbol of exported) isShared[symbol] = 1
  sections.forEach((placements, section) => {
    for (const placement of placements) {
      for (const symbol of symbolsOf(placement))
        if (sectionOf[link.owners[symbol].index] !== section) isShared[symbol] = 1
    }
  })
  return isShared
}
