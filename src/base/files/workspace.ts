import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import type { JsonObject } from './json.ts'
import { readTextIfPresent } from './text.ts'

/** `folder` and those above it, up to the top of its workspace. In no workspace, up to the top of its package. */
export function foldersUpToWorkspace(folder: string): string[] {
  const folders: string[] = []
  let inPackage = 0
  for (let at = folder; !folders.includes(at) && at !== '.'; at = posix.dirname(at)) {
    folders.push(at)
    const manifest = readTextIfPresent(`${at}/package.json`)
    const hasWorkspaceFile = ['pnpm-workspace.yaml', 'lerna.json'].some((name) => existsSync(`${at}/${name}`))
    if (hasWorkspaceFile || listsWorkspaces(manifest)) return folders
    if (manifest !== undefined) inPackage ||= folders.length
  }
  return folders.slice(0, inPackage || 1)
}

function listsWorkspaces(manifest = '{}'): boolean {
  try {
    return Boolean(JSON.parse(manifest).workspaces)
  } catch {
    // The resolver reports a broken package.json, with its place.
    return false
  }
}

/** The fields of the nearest package.json. The resolver reports a broken one, with its place. */
export function nearestManifest(folder: string): JsonObject {
  const text = readTextIfPresent(`${folder}/package.json`)
  if (text === undefined)
    return posix.dirname(folder) === folder ? {} : nearestManifest(posix.dirname(folder))
  try {
    return Object(JSON.parse(text)) as JsonObject
  } catch {
    return {}
  }
}
