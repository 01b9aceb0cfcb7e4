// Which Vite a project was written for. A few rules changed between its major versions.
import { posix } from 'node:path'
import { isObject, type JsonObject } from '../base/files/json.ts'
import { readTextIfPresent } from '../base/files/text.ts'

/** Whether the project's own package.json has Vite among its dependencies. */
export function listsVite(projectDir: string): boolean {
  return listedRange(readManifest(projectDir)) !== undefined
}

/** That of the installed Vite, or else of the range in the nearest package.json that lists it. */
export function viteMajorOf(projectDir: string): number | undefined {
  for (let folder = projectDir; ; folder = posix.dirname(folder)) {
    const installed = readManifest(`${folder}/node_modules/vite`).version
    const version = typeof installed === 'string' ? installed : listedRange(readManifest(folder))
    // A range such as "catalog:" or "latest" has no number, and a workspace's root may know more.
    const major = version && /^(?:npm:.+@)?[\^~>=v ]*(\d+)/.exec(version)?.[1]
    if (major) return Number(major)
    if (posix.dirname(folder) === folder || folder.endsWith(':')) return undefined
  }
}

function listedRange({ dependencies, devDependencies }: JsonObject): string | undefined {
  const ranges = [dependencies, devDependencies].map((list) => (isObject(list) ? list.vite : undefined))
  return ranges.find((range) => typeof range === 'string')
}

function readManifest(folder: string): JsonObject {
  try {
    const fields: unknown = JSON.parse(readTextIfPresent(`${folder}/package.json`) ?? '{}')
    return isObject(fields) ? fields : {}
  } catch {
    // The resolver reports a broken package.json, with its place.
    return {}
  }
}
