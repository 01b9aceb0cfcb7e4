import { readFileSync, statSync } from 'node:fs'
import { basename } from 'node:path'
import { memoryFile } from '../base/files/memory.ts'
import { extensionOf, isInside, relativePath } from '../base/files/paths.ts'
import type { PluginContext } from '../pipeline/plugin.ts'
import { dataUrl } from './data-url.ts'

/** A `data:` URL, or the ref of an emitted file and the `?query#fragment` that follows its URL. */
export type AssetLink = { url: string } | { ref: string; suffix: string }

export type AssetContext = Pick<PluginContext, 'config' | 'addWatchFile' | 'emitFile' | 'uncacheable'>

export interface AssetOptions {
  /** What followed the file's name where it was written, such as `?v=2#icon` or `?inline`. */
  suffix?: string
  /** Overrides `inlineLimit`, though not an `?inline` or `?no-inline` in the suffix. */
  inline?: boolean
}

const VOLT_PARAMETERS = new Set(['url', 'inline', 'no-inline'])

/** Inlines or emits an existing file, given by its absolute path. */
export function assetFile(context: AssetContext, file: string, options: AssetOptions = {}): AssetLink {
  const [, query = '', fragment = ''] = /^(?:\?([^#]*))?(#.*)?$/s.exec(options.suffix ?? '') ?? []
  const parameters = query.split('&')
  context.addWatchFile(file)

  const { publicDir } = context.config
  const isPublic = publicDir !== undefined && isInside(publicDir, file)
  const mayInline = !parameters.includes('no-inline') && !fragment && !isPublic
  const inline =
    parameters.includes('inline') || (mayInline && (options.inline ?? shouldInline(context, file)))
  if (inline) return { url: dataUrl(file, readBytes(file), { tidies: true }) + fragment }

  // A file of `publicDir` is in the output already, under its own name.
  const naming = isPublic ? { fileName: relativePath(publicDir, file) } : { name: basename(file) }
  const ref = context.emitFile({ type: 'asset', ...naming, originalFileName: file, source: memoryFile(file) })
  const kept = parameters.filter((parameter) => !VOLT_PARAMETERS.has(parameter))
  return { ref, suffix: (options.suffix?.[0] === '?' && kept.length ? `?${kept.join('&')}` : '') + fragment }
}

/** The link as a JavaScript expression. */
export function linkExpression(link: AssetLink): string {
  if ('url' in link) return JSON.stringify(link.url)
  const url = `import.meta.VOLT_FILE_URL_${link.ref}`
  return link.suffix ? `(${url} + ${JSON.stringify(link.suffix)})` : url
}

/** The link as the text of a URL in a stylesheet or a page. */
export function linkText(link: AssetLink): string {
  return 'url' in link ? link.url : `__VOLT_FILE_${link.ref}__${link.suffix}`
}

function readBytes(file: string): Buffer {
  return memoryFile(file) ?? readFileSync(file)
}

function shouldInline({ config, uncacheable }: AssetContext, file: string): boolean {
  const { inlineLimit, loaders } = config
  const extension = extensionOf(file)
  if (loaders[extension] === 'file' || loaders[extension] === 'dataurl')
    return loaders[extension] === 'dataurl'
  // Browsers refuse to navigate to a `data:` URL.
  if (extension === '.html' || extension === '.pdf') return false
  if (typeof inlineLimit === 'number') return (memoryFile(file)?.length ?? statSync(file).size) < inlineLimit
  uncacheable()
  const contents = readBytes(file)
  return inlineLimit(file, contents) ?? contents.length < 4096
}

const IMAGES = 'apng avif bmp cur gif ico jfif jpeg jpg jxl pjp pjpeg png svg tif tiff webp'
const MEDIA = 'aac flac m4a mov mp3 mp4 ogg ogv opus vtt wav webm'
const FONTS = 'eot otf ttf woff woff2'
const OTHERS = 'glb pdf txt wasm webmanifest'

/** What an import gives the URL of, unless `loaders` says otherwise. */
export const ASSET_EXTENSIONS: string[] = [IMAGES, MEDIA, FONTS, OTHERS]
  .flatMap((group) => group.split(' '))
  .map((name) => `.${name}`)
