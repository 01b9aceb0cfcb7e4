// Turns the URLs of a finished stylesheet into data URLs and file refs.
import type { Edit } from '../../src/css/sheet.ts'
import { quote } from '../../src/css/tokens.ts'
import { findUrls, type UrlToken } from '../../src/css/urls.ts'
import { type Diagnostic, warningOf } from '../../src/diagnostics/diagnostic.ts'
import { hashOf } from '../../src/files/hash.ts'
import { queryOf, relativePath, withoutQuery } from '../../src/files/paths.ts'
import { assetFile, linkText } from '../asset-file.ts'
import { folderOf, isUtility, type Locator, locatorOf, report, type StyleJob } from './job.ts'
import { linkLeafletMarker } from './leaflet.ts'
import { findReference, missingReference, nearbyFile, publicUrl } from './references.ts'
import type { OutlinedSheet } from './structure.ts'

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
        : linkText(
            linkLeafletMarker(job, sheet.code, token, file) ?? assetFile(job.context, file, { suffix }),
          )
    const { start, end, declaration } = token
    const text = `url(${quote(url)})`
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
  if (folderOf(job, author) === folderOf(job, job.id)) return missingReference(job, url, author, 'url', place)
  const { file } = nearbyFile(folderOf(job, job.id), url)
  const path = relativePath(folderOf(job, author), file)
  const spelled = place.location?.lineText.includes(`./${path}`) ? `./${path}` : path
  return missingReference(job, spelled, author, 'url', place)
}
