// Stylus imports its own library into every stylesheet, and parsing that again would take three quarters of its time.
// Its own cache goes by text alone, so a file would get the name, and with it the URLs, of another that reads the same.

interface Tree {
  clone(): Tree
}

/** Only an imported file has one. */
type Key = { file: string; text: string } | undefined

/** What Stylus's parser asks of its cache. */
interface TreeCache {
  key(text: string, options: { root?: unknown; prefix?: string }): Key
  has(key: Key): boolean
  get(key: Key): Tree
  set(key: Key, tree: Tree): void
}

export interface Parsing {
  Parser: { cache?: TreeCache }
  /** `filename` is the file that is being imported. */
  nodes: { filename: string }
}

const caches = new WeakMap<Parsing, TreeCache>()

/** `render` must not wait, since the parser is shared by all who use Stylus in this process. */
export function withKeptTrees(stylus: Parsing, render: () => string): string {
  const before = stylus.Parser.cache
  if (!caches.has(stylus)) caches.set(stylus, createTreeCache(stylus))
  stylus.Parser.cache = caches.get(stylus)
  try {
    return render()
  } finally {
    stylus.Parser.cache = before
  }
}

/** Holds the latest tree of each file. */
function createTreeCache({ nodes }: Parsing): TreeCache {
  const trees = new Map<string, { text: string; tree: Tree }>()
  return {
    key: (text, { root, prefix }) => (root ? { file: `${prefix}\0${nodes.filename}`, text } : undefined),
    has: (key) => key !== undefined && trees.get(key.file)?.text === key.text,
    get: (key) => trees.get(key!.file)!.tree.clone(),
    set(key, tree) {
      if (key) trees.set(key.file, { text: key.text, tree: tree.clone() })
    },
  }
}
