// Gives output files their paths. A script's hash depends on the names of the files that it loads, so
// until all are rendered its name holds a placeholder as long as the hash, which leaves maps true.
import { posix } from 'node:path'
import { fail } from '../../base/diagnostics/diagnostic.ts'
import { portableId } from '../../base/files/paths.ts'
import { hashOf } from '../../base/hash.ts'
import type { Config, FileNamePattern, NamedOutput } from '../../config/config.ts'
import { NAME_PLACEHOLDER } from '../../config/schema.ts'
import { FORMATS } from '../render/formats/format.ts'

export const HASH_LENGTH = 8

export interface Namer {
  config: Config
  /** Starts every placeholder. No module contains it. */
  marker: string
  placeholders: Set<string>
  /** In lower case, as some file systems do not tell cases apart. */
  taken: Set<string>
}

export function createNamer(config: Config, texts: string[]): Namer {
  for (let salt = 10; ; salt++) {
    const marker = `~${salt.toString(36).toUpperCase()}~`
    if (!texts.some((text) => text.includes(marker)))
      return { config, marker, placeholders: new Set(), taken: new Set() }
  }
}

export function placeholderPattern({ marker }: Namer): RegExp {
  return new RegExp(`${marker}[0-9a-z]{${HASH_LENGTH - marker.length}}`, 'g')
}

/** Django and `go:embed` skip names that start with a dot or an underscore. */
function safeName(name: string): string {
  const clean = (part: string): string =>
    part.replace(/[\p{Cc}"#%&*+:;<=>?[\\\]^`{|}]/gu, '_').replace(/^[._]+/, '')
  return name.split('/').map(clean).filter(Boolean).join('/') || 'file'
}

export interface NameRequest {
  kind: 'entry' | 'chunk' | 'asset'
  /** Without the extension; it may have folders. */
  name: string
  extension: string
  /** An entry or its stylesheet, which a page may link by a name with no hash. */
  isLinked?: boolean
  /** The hash where it is known already. */
  hash?: string
  /** A module in the file, which tells it from others of its name. */
  holds?: string
  /** What a pattern that is a function is told. */
  describe(): Partial<NamedOutput>
}

function patternOf({ config }: Namer, { kind, name, extension, isLinked, describe }: NameRequest): string {
  const given: FileNamePattern | undefined = config.fileNames[kind]
  // Any other file keeps its hash, or a page that is open during a deploy would mix two builds.
  const isPlain = !config.hash && isLinked
  if (given === undefined)
    return posix.join(
      config.platform.isServer && kind !== 'asset' ? '' : config.assetsDir,
      isPlain ? '[name][extname]' : '[name]-[hash][extname]',
    )
  if (typeof given === 'string') return given
  const shown = kind === 'asset' ? name + extension : name
  const type = kind === 'asset' ? 'asset' : 'chunk'
  const defaults = {
    originalFileNames: [],
    isEntry: kind === 'entry',
    isDynamicEntry: false,
    facadeModuleId: null,
    moduleIds: [],
  }
  return given({ type, name: shown, names: [shown], ...defaults, ...describe() })
}

/** Takes a path that a plugin asked for as it is. */
export function reservePath({ taken }: Namer, path: string): string {
  taken.add(path.toLowerCase())
  return path
}

/** It goes by what the file is, so that a new file leaves the text of the others as it was, and as it is in the cache. */
function placeholderFor(
  { config, marker, placeholders }: Namer,
  { name, extension, holds = '' }: NameRequest,
): string {
  const digits = HASH_LENGTH - marker.length
  let number = Number.parseInt(hashOf(name + extension, portableId(config.root, holds)).slice(0, 10), 16)
  const spell = (): string => marker + (number % 36 ** digits).toString(36).padStart(digits, '0')
  while (placeholders.has(spell())) number++
  placeholders.add(spell())
  return spell()
}

export function nameFile(namer: Namer, request: NameRequest): string {
  const { extension } = request
  const hash = request.hash ?? placeholderFor(namer, request)
  const parts: Record<string, string> = {
    name: safeName(request.name),
    hash: hash.slice(0, HASH_LENGTH),
    ext: extension.slice(1),
    extname: extension,
    format: FORMATS[namer.config.format].rollupName,
  }
  const pattern = patternOf(namer, request)
  const path = posix.normalize(pattern.replace(NAME_PLACEHOLDER, (_, part: string) => parts[part]))
  if (/^(?:\/|\.\.\/)/.test(path))
    fail('bad-file-name', `The file name pattern "${pattern}" leads out of outdir`)
  // A hash tells different contents apart by itself.
  if (path.includes(parts.hash)) return path
  const stem = path.slice(0, path.length - posix.extname(path).length)
  let free = path
  for (let count = 2; namer.taken.has(free.toLowerCase()); count++)
    free = `${stem}${count}${posix.extname(path)}`
  return reservePath(namer, free)
}

function encodePath(path: string): string {
  return encodeURI(path).replace(/[#?]/g, encodeURIComponent)
}

export function relativeUrl(from: string, to: string): string {
  const folder = from.slice(0, from.lastIndexOf('/') + 1)
  const path = to.startsWith(folder) ? to.slice(folder.length) : posix.relative(`/${folder}`, `/${to}`)
  return encodePath(path.startsWith('../') ? path : `./${path}`)
}

/** The URL of an output file as a script or a stylesheet at `from` should write it. */
export function urlOf(
  { base, platform }: Config,
  from: string,
  to: string,
): { url: string; isRelative: boolean } {
  const isRelative = base === undefined || base.startsWith('.')
  // The URL of a server's own file means nothing to a browser.
  if (isRelative && platform.isServer) return { url: `/${encodePath(to)}`, isRelative: false }
  return { url: isRelative ? relativeUrl(from, to) : base + encodePath(to), isRelative }
}
