import { relative } from 'node:path'
import { bundle } from './api.js'
import { createProject } from './project.js'

/** Builds `{ path: contents }` from disk, and writes nothing. The entry is index.html or main.js. */
export function buildFiles(files, config, { dir } = createProject(files)) {
  return bundle({}, { cwd: dir, entry: 'index.html' in files ? 'index.html' : 'main.js', ...config })
}

/** The errors of such a build, or else its warnings, as `severity file:line:column message`. */
export async function problemsOf(files, config) {
  const project = createProject(files)
  const { diagnostics, warnings } = await buildFiles(files, config, project).catch((error) => {
    if (!error.diagnostics) throw error
    return error
  })
  return (diagnostics ?? warnings).map(({ severity, location, message }) => {
    const place = location && `${relative(project.dir, location.file)}:${location.line}:${location.column}`
    return `${severity} ${place} ${message}`
  })
}
