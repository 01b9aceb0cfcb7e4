// What modules that run in this process get from Node itself: packages, `require` and `import.meta`.
import { createRequire } from 'node:module'
import { dirname, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { ServerHost } from '../../../client/dev/protocol.ts'
import { isFileId, isHtml, withoutQuery } from '../../base/files/paths.ts'
import { createNodeResolver } from '../../resolve/project-package.ts'
import type { Session } from '../session.ts'

export interface NodeHost extends Omit<ServerHost, 'define'> {
  fileOf(path: string): string
}

export function createNodeHost(
  { config, byPath }: Session,
  page: Session,
  directUrl: () => string | undefined,
): NodeHost {
  const resolver = createNodeResolver({ ...config, aliases: [] })
  const { prefix, origin } = page.config.server
  // A project with no page of its own has a backend, on another origin.
  const hasBackend =
    !page.config.entries.some(({ path }) => isHtml(path)) &&
    page.config.server.proxy.every(({ match }) => match)

  /** A virtual module counts as a file in `root`. */
  function fileOf(path: string): string {
    const id = byPath.get(path)?.id ?? ''
    return resolve(isFileId(id) ? withoutQuery(id) : `${config.root}/index.js`)
  }

  function resolveFrom(from: string, specifier: string): string {
    const find = (): string | undefined =>
      (
        resolver.resolve(specifier, fileOf(from)) ??
        resolver.resolve(specifier, `${config.projectDir}/index.js`)
      )?.id
    // It may have been installed since.
    const id = /^[a-z][\w+.-]+:/i.test(specifier) ? undefined : (find() ?? (resolver.invalidate(), find()))
    if (id && isFileId(id)) return pathToFileURL(id).href
    return /^\.{0,2}\//.test(specifier) ? new URL(specifier, pathToFileURL(fileOf(from))).href : specifier
  }

  return {
    fileOf,
    requireFrom: (from) => createRequire(fileOf(from)),
    importFrom: (from, specifier, options) => import(resolveFrom(from, specifier), options),
    metaOf: (from) => ({
      __proto__: null,
      url: pathToFileURL(fileOf(from)).href,
      filename: fileOf(from),
      dirname: dirname(fileOf(from)),
      resolve: (specifier: string) => resolveFrom(from, specifier),
    }),
    urlOf: (path) => (origin ?? ((hasBackend && directUrl()) || '')) + prefix + path.slice(1),
  }
}
