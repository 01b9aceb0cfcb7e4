import { isInside, relativePath } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'
import type { PluginContext } from '../pipeline/plugin.ts'
import type { Document, Element } from './document.ts'
import type { Edit } from './edits.ts'

/** How a page reaches the files beside it. */
export interface PageUrls {
  /** The URL of `publicDir`'s files. It ends with a slash. */
  base: string
  fileUrl(ref: string): string
}

/** An edit that waits for the URLs, which differ between dev and the build. */
export type PendingEdit = (urls: PageUrls) => Edit

/** An HTML entry, read and resolved. */
export interface Page {
  /** The file's text, before hooks and variables made it the document's. */
  original: string
  document: Document
  /** The elements that the page's one script and its stylesheets take the place of. */
  scripts: Element[]
  styles: Element[]
  /** The refs of the modules that its classic scripts and its import map name. */
  chunks: string[]
  edits: PendingEdit[]
}

/** Whether an HTML file is an entry. The dev server takes more of those than the config names. */
export function isPage({ config, getModuleInfo }: PluginContext, file: string): boolean {
  if (config.entries.some(({ path }) => path === file)) return true
  return config.command === 'dev' && getModuleInfo(file)?.isEntry === true
}

/** A page's path in `outdir`: where it lies under `root`, or else its file's name. */
export function pagePath({ root }: Config, file: string): string {
  return isInside(root, file) ? relativePath(root, file) : file.slice(file.lastIndexOf('/') + 1)
}
