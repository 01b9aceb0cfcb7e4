// Turns the URLs of a finished stylesheet into data URLs and file refs.
import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { assetFile, type AssetLink, linkText } from '../../assets/asset-link.ts'
import { forQuotes } from '../../assets/data-url.ts'
import { folderOf, isExistingFile } from '../../assets/file-url.ts'
import { type Diagnostic, warningOf } from '../../base/diagnostics/diagnostic.ts'
import { queryOf, relativePath, withoutQuery } from '../../base/files/paths.ts'
import { hashOf } from '../../base/hash.ts'
import { ASSET_FAMILIES } from '../../base/known-packages.ts'
import { isUtility, type Locator, locatorOf, type OutlinedSheet, report, type StyleJob } from '../job.ts'
import { valueOf } from '../outline.ts'
import type { Edit } from '../sheet.ts'
import { quote } from '../tokens.ts'
import { findReference, missingReference, nearbyFile, publicUrl } from './references.ts'
import { findUrls, type UrlToken } from './url-tokens.ts'

export async function linkUrls(job: StyleJob, { sheet, nodes }: OutlinedSheet): Promise<Edit[]> {
  const locator = locatorOf(job, sheet)
  const edits: Edit[] = []
  const problems: Diagnostic[] = []
  const anchors = new Set<string>()
  for (const token of findUrls(sheet.code, nodes)) {
    if (token.url.startsWith('__VOLT_FILE_')) continue
    const found = await findReference(job, token.url, job.id, 'url')
    if (found.kind === 'missing') problems.push(missingAsset(job, token, locator))
    if (found.kind === 'missing' || found.kind === 'remote') continue

    const { file, suffix } = found
    const url =
      found.kind === 'public'
        ? publicUrl(job, file) + suffix
        : linkText(linkFamily(job, sheet.code, token, file) ?? assetFile(job.context, file, { suffix }))
    const { start, end, declaration } = token
    const text = `url(${quote(forQuotes(url))})`
    if (!needsAnchor(job, token, url)) {
      edits.push({ start, end, text })
      continue
    }
    const anchor = `--url-${hashOf(url).slice(0, 8)}${declaration.name}`
    anchors.add(anchor)
    edits.push({ start: declaration.start, end: declaration.start, text: `${anchor}: ${text}; ` })
    edits.push({ start, end, text: `var(${anchor})` })
  }
  report(job, problems)
  const { length } = sheet.code
  if (anchors.size > 0) edits.push({ start: length, end: length, text: [...anchors].map(register).join('') })
  return edits
}

/** For an image whose siblings a package finds by name. Nothing for any other URL. `file` is the one that `token` names. */
function linkFamily(
  { context }: StyleJob,
  code: string,
  token: UrlToken,
  file: string,
): AssetLink | undefined {
  const rule = token.declaration.parent
  const family = ASSET_FAMILIES.find(
    ({ selector, files }) => posix.basename(file) === files[0] && rule && valueOf(code, rule) === selector,
  )
  if (!family) return undefined
  const files = family.files.map((name) => posix.join(file, '..', name)).filter(isExistingFile)
  const hash = hashOf(...files.map((image) => readFileSync(image))).slice(0, 8)
  const [ref] = files.map((image) => {
    context.addWatchFile(image)
    const fileName = posix.join(context.config.assetsDir, `${family.name}-${hash}`, posix.basename(image))
    return context.emitFile({ type: 'asset', fileName, originalFileName: image })
  })
  return { ref, suffix: '' }
}

/**
 * Browsers resolve a relative URL in a custom property where `var()` uses it, which may be the page or
 * another folder. In a property registered as `<url>` they resolve it at once, so it goes through one.
 */
function needsAnchor({ context, id }: StyleJob, { declaration }: UrlToken, url: string): boolean {
  if (!declaration.name.startsWith('--') || url.startsWith('data:') || queryOf(id).has('inline')) return false
  const { command, base = '.' } = context.config
  // In dev, a backend's page is on another origin, where even a path from the root leads astray.
  return command === 'dev' || (base[0] === '.' && url[0] !== '/')
}

function register(anchor: string): string {
  return `\n@property ${anchor} { syntax: "<url> | none"; inherits: false; initial-value: none }`
}

/** The URL may have been rebased, so it is spelled again as seen from the file that holds it. */
function missingAsset(job: StyleJob, { url, start, end }: UrlToken, locator: Locator): Diagnostic {
  const place = locator.atOffset(start, end)
  if (isUtility(place)) {
    const message = `A class in a template names "${url}", which is not found from this stylesheet`
    return warningOf('unresolved-url', message, { file: withoutQuery(job.id) })
  }
  const author = place.file ?? job.id
  if (folderOf(job.context, author) === folderOf(job.context, job.id))
    return missingReference(job, url, author, 'url', place)
  const { file } = nearbyFile(folderOf(job.context, job.id), url)
  const path = relativePath(folderOf(job.context, author), file)
  const spelled = place.location?.lineText.includes(`./${path}`) ? `./${path}` : path
  return missingReference(job, spelled, author, 'url', place)
}
