import { hashOf } from '../../base/hash.ts'
import { components } from '../../base/walks.ts'
import { HASH_LENGTH } from './file-names.ts'

export interface Unhashed {
  path: string
  code: string
  /** Whatever else goes by this name, such as the source map. */
  alongside: (string | Uint8Array)[]
}

/**
 * The hash for each placeholder. It covers the file's own bytes and, through their hashes, all that
 * it refers to. Files that refer to each other share a hash of all of them, and add their own to it.
 */
export function computeHashes(files: Unhashed[], placeholder: RegExp): Map<string, string> {
  const nodes = files.flatMap((file) => {
    const own = file.path.match(placeholder)?.[0]
    return own ? [{ index: 0, file, own, mentions: file.code.match(placeholder) ?? [] }] : []
  })
  nodes.forEach((node, index) => (node.index = index))
  const byPlaceholder = new Map(nodes.map((node) => [node.own, node]))
  const hashes = new Map<string, string>()
  for (const members of components(nodes, ({ mentions }) =>
    mentions.map((text) => byPlaceholder.get(text)),
  )) {
    const positions = new Map(members.map(({ own }, position) => [own, `#${position}`]))
    const settle = (text: string): string => hashes.get(text) ?? positions.get(text) ?? text
    const own = members.map(({ file, mentions }) =>
      hashOf(
        file.path.replace(placeholder, ''),
        mentions.length > 0 ? file.code.replace(placeholder, settle) : file.code,
        ...file.alongside,
      ),
    )
    const shared = hashOf(own.join())
    members.forEach((member, position) =>
      hashes.set(member.own, hashOf(shared, `${position}`).slice(0, HASH_LENGTH)),
    )
  }
  return hashes
}
