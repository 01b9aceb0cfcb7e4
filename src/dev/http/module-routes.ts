// Answers that are made from modules: scripts, stylesheets and their maps.
import type { ServerResponse } from 'node:http'
import type { ImportedNames } from '../../../client/dev/protocol.ts'
import { encodePath, isHtml } from '../../base/files/paths.ts'
import { hashOf } from '../../base/hash.ts'
import { isStylesheet } from '../../css/language.ts'
import { renderStyles } from '../../css/render-styles.ts'
import type { UrlToken } from '../../css/urls/url-tokens.ts'
import { exportNamesOf } from '../../graph/exports.ts'
import { compile, prepare } from '../compiling.ts'
import { closureOf, type DevModule } from '../dev-module.ts'
import { problemsOf } from '../log.ts'
import { entryScript, lazyScript, type Script } from '../packs/delivery.ts'
import { forBrowser } from '../packs/source-maps.ts'
import { errorsReaching, type Session } from '../session.ts'
import { JSON_TYPE, SCRIPT_TYPE, sendContent, sendText, STYLE_TYPE } from './exchange.ts'
import { findPageUrls, pageOriginOf, startingFromPage, withOrigin } from './page-urls.ts'

/** What was last served for each module, so that a reload with nothing changed walks no graph. */
const entryScripts = new WeakMap<DevModule, Script & { revision: number }>()
const stylesheets = new WeakMap<
  DevModule,
  { code: string; tag: string; revision: number; pageUrls: UrlToken[] }
>()

export async function sendEntry(
  session: Session,
  response: ServerResponse,
  module: DevModule,
): Promise<void> {
  const errors = await prepare(session, module, true)
  const { revision } = session
  let script = entryScripts.get(module)
  const isCurrent = script?.revision === revision && script.packs.every(({ hash }) => session.packs.get(hash))
  if (!script || !isCurrent || errors.length > 0)
    script = { ...entryScript(session, module, errors), revision }
  if (errors.length === 0) {
    entryScripts.set(module, script)
    session.storedPacks.note(module, script.packs)
  }
  sendContent(response, { type: SCRIPT_TYPE, body: script.code })
}

/** `loaded` names the packs that the page has. */
export async function sendLazy(
  session: Session,
  response: ServerResponse,
  module: DevModule,
  loaded: string[],
): Promise<void> {
  const errors = await prepare(session, module, false)
  sendContent(response, { type: SCRIPT_TYPE, body: lazyScript(session, module, errors, loaded).code })
}

/** For a hot update that imports a module which the page lacks. The update has compiled all that it uses of that. */
export async function sendStaticImport(
  session: Session,
  response: ServerResponse,
  module: DevModule,
  loaded: string[],
): Promise<void> {
  await compile(session, module.need ? [] : [module])
  sendContent(response, {
    type: SCRIPT_TYPE,
    body: lazyScript(session, module, errorsReaching(session, [module]), loaded).code,
  })
}

/** For `import.meta.hot.acceptExports`. Whoever takes the module as a whole may use any export. */
export function sendImportedNames(response: ServerResponse, module: DevModule): void {
  const names: ImportedNames = {}
  for (const { path, summary, targets } of [...module.importers, ...module.lazyImporters]) {
    const { records, imports, stars } = summary
    const leadsHere = (record: number): boolean => targets[record] === module
    const taken = imports.filter(({ record }) => leadsHere(record)).map(({ name }) => name)
    const takesAll =
      taken.includes(null) ||
      stars.some(leadsHere) ||
      records.some(({ kind }, at) => kind !== 'import' && leadsHere(at))
    names[path] = takesAll ? exportNamesOf(module) : (taken as string[])
  }
  sendContent(response, { type: SCRIPT_TYPE, body: `export default ${JSON.stringify(names)}\n` })
}

function renderSheet(
  { config }: Session,
  modules: DevModule[],
  sourcemap: boolean,
): ReturnType<typeof renderStyles> {
  const styled = modules.filter(({ compiled }) => compiled?.source.style)
  const urls = new Map(styled.flatMap(({ files }) => [...files.fileUrls]))
  const { origin = '', prefix } = config.server
  return renderStyles(
    styled.map(({ compiled }) => compiled.source.style!),
    { config, minify: false, sourcemap, fileUrl: (ref) => origin + prefix + urls.get(ref)?.path.slice(1) },
  )
}

/** All the styles that a module reaches. `path` is what the link asked for. */
export async function sendSheet(
  session: Session,
  response: ServerResponse,
  module: DevModule,
  path: string,
): Promise<void> {
  const errors = await prepare(session, module, true)
  const { revision } = session
  const { changedAt = 0, changedTime = 0 } = session.sheets.get(path) ?? {}
  session.sheets.set(path, { module, changedAt, changedTime, failed: errors.length > 0 })
  // A broken script leaves the page its styles.
  if (
    errors.length > 0 &&
    closureOf([module]).some((each) => session.broken.has(each) && isStylesheet(each.id))
  ) {
    return sendText(
      response,
      500,
      problemsOf(errors, session.config.projectDir)
        .map(({ text }) => text)
        .join('\n\n'),
    )
  }
  let sheet = stylesheets.get(module)
  if (sheet?.revision !== revision) {
    const mapUrl = `${session.config.server.prefix}@volt/sheet-map${encodePath(module.path).replaceAll('*', '%2A')}`
    const { code: css } = await renderSheet(session, closureOf([module]), false)
    const pagePath = session.config.server.prefix + encodePath(module.path.slice(1))
    const code = `${isHtml(module.id) ? startingFromPage(css, pagePath) : css}\n/*# sourceMappingURL=${mapUrl} */\n`
    stylesheets.set(
      module,
      (sheet = { code, tag: hashOf(code), revision, pageUrls: findPageUrls(session, code) }),
    )
  }
  if (sheet.pageUrls.length === 0)
    return sendContent(response, { type: STYLE_TYPE, body: sheet.code, tag: sheet.tag })
  const origin = pageOriginOf(response.req)
  if (!origin) session.sheets.get(path)!.lacksPageOrigin = true
  sendContent(response, {
    type: STYLE_TYPE,
    body: origin ? withOrigin(sheet.code, sheet.pageUrls, origin) : sheet.code,
  })
}

export async function sendStyleMap(
  session: Session,
  response: ServerResponse,
  modules: DevModule[],
): Promise<void> {
  const { map } = await renderSheet(session, modules, true)
  sendContent(response, { type: JSON_TYPE, body: JSON.stringify(forBrowser(session.config, map!)) })
}
