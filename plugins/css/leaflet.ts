// Leaflet reads the URL of `marker-icon.png` from its own stylesheet, and looks for the other images of a marker
// beside it by name (Leaflet/Leaflet#4968). So these keep their names, in a folder that has the hash.
import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { valueOf } from '../../src/css/outline.ts'
import type { UrlToken } from '../../src/css/urls.ts'
import { hashOf } from '../../src/files/hash.ts'
import type { AssetLink } from '../asset-file.ts'
import { isExistingFile } from '../assets/file-url.ts'
import type { StyleJob } from './job.ts'

const IMAGES = ['marker-icon.png', 'marker-icon-2x.png', 'marker-shadow.png']

/** Nothing for any other URL. `file` is the one that `token` names. */
export function linkLeafletMarker(
  { context }: StyleJob,
  code: string,
  token: UrlToken,
  file: string,
): AssetLink | undefined {
  const rule = token.declaration.parent
  if (posix.basename(file) !== IMAGES[0] || !rule || valueOf(code, rule) !== '.leaflet-default-icon-path')
    return undefined
  const files = IMAGES.map((name) => posix.join(file, '..', name)).filter(isExistingFile)
  const hash = hashOf(...files.map((image) => readFileSync(image))).slice(0, 8)
  const [ref] = files.map((image) => {
    context.addWatchFile(image)
    const fileName = posix.join(context.config.assetsDir, `leaflet-${hash}`, posix.basename(image))
    return context.emitFile({ type: 'asset', fileName, originalFileName: image })
  })
  return { ref, suffix: '' }
}
