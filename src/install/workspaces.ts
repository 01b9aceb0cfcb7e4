// The packages of a workspace, as package.json or pnpm-workspace.yaml lists them.
import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { globSync } from 'tinyglobby'
import { parse as parseYaml } from 'yaml'
import { fail, messageOf } from '../base/diagnostics/diagnostic.ts'
import { isObject, type JsonObject, parseJsonObject } from '../base/files/json.ts'
import { absolutePath } from '../base/files/paths.ts'
import { readTextIfPresent } from '../base/files/text.ts'

export interface Workspace {
  dir: string
  name: string | undefined
  manifest: JsonObject
}

/** Empty where there is none. */
export function readManifest(dir: string): JsonObject {
  const file = absolutePath(dir, 'package.json')
  return parseJsonObject(file, readTextIfPresent(file) ?? '{}', 'invalid-package-json')
}

export function readYaml(file: string): JsonObject {
  try {
    const value: unknown = parseYaml(readTextIfPresent(file) ?? '')
    return isObject(value) ? value : {}
  } catch (error) {
    return fail('invalid-yaml', `Cannot read this file: ${messageOf(error)}`, { file: absolutePath(file) })
  }
}

function workspaceAt(dir: string): Workspace {
  const manifest = readManifest(dir)
  return { dir, manifest, name: typeof manifest.name === 'string' ? manifest.name : undefined }
}

/** Without the root itself. */
export function membersOf(root: string): Workspace[] {
  const { workspaces } = readManifest(root)
  const listed =
    readYaml(join(root, 'pnpm-workspace.yaml')).packages ??
    (isObject(workspaces) ? workspaces.packages : workspaces)
  const patterns = Array.isArray(listed)
    ? listed.map((pattern) => `${String(pattern).replace(/\/$/, '')}/package.json`)
    : []
  const files = patterns.length > 0 ? globSync(patterns, { cwd: root, ignore: ['**/node_modules/**'] }) : []
  return files
    .sort()
    .map((file) => resolve(root, dirname(file)))
    .filter((dir) => dir !== root)
    .map(workspaceAt)
}

export function packagesOf(root: string): Workspace[] {
  return [workspaceAt(root), ...membersOf(root)]
}

/** The root of the workspace that a package belongs to, or else its own folder. */
export function workspaceRootOf(dir: string): string {
  for (let above = dir; !existsSync(join(above, '.git')) && above !== dirname(above);) {
    above = dirname(above)
    if (membersOf(above).some((member) => member.dir === dir)) return above
  }
  return dir
}

/** By its name, or by its folder as seen from `cwd`. */
export function findMember(root: string, cwd: string, wanted: string): Workspace {
  const members = membersOf(root)
  const names = members.map(({ name, dir }) => name ?? dir).join(', ')
  return (
    members.find(({ name, dir }) => name === wanted || dir === resolve(cwd, wanted)) ??
    fail('unknown-workspace', `"${wanted}" is not a workspace`, {
      notes: [`The workspaces are: ${names || 'none'}.`],
    })
  )
}
