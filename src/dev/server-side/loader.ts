// `loadModule`: runs the factories that a page would be sent, in this process. A module runs again only after an
// edit of itself or of something that it imports.
import { dirname } from 'node:path'
import { runInThisContext } from 'node:vm'
import type { Definition, ServerRuntime } from '../../../client/dev/protocol.ts'
import { absolutePath, isInPackage } from '../../base/files/paths.ts'
import { shippedFiles } from '../../base/shipped.ts'
import { ancestorsOf, targetsOfKind } from '../../graph/graph.ts'
import { closureOf, type DevModule, type Factory } from '../dev-module.ts'
import type { Session } from '../session.ts'
import { createNodeHost } from './host.ts'
import { openServerModules, type ServerModules } from './modules.ts'
import { nameScript, RUNTIME_NAME } from './stack-traces.ts'

export interface ServerSide extends ServerModules {
  loadModule(specifier: string): Promise<Record<string, unknown>>
}

export async function openServerSide(
  page: Session,
  directUrl: () => string | undefined,
): Promise<ServerSide> {
  const [modules, shipped] = await Promise.all([openServerModules(page), shippedFiles('dev')])
  const { session } = modules
  const host = createNodeHost(session, page, directUrl)
  const runtime: ServerRuntime = runInThisContext(
    `(() => { ${shipped['server-runtime.js']}\nreturn runtime.default })()`,
    { filename: RUNTIME_NAME },
  )
  const defined = new Map<DevModule, { factory: Factory; forget(): void }>()

  function defineFactory(factory: Factory): void {
    const { module, header, body, snapshot, revision, scriptRevision } = factory
    const { filename, forget } = nameScript(snapshot)
    const file = host.fileOf(module.path)
    const paths = snapshot.compiled.summary.format === 'cjs' ? '__filename, __dirname' : ''
    const run = runInThisContext(`"use strict"; (${paths}) =>\n${body()}`, { filename })(file, dirname(file))
    defined.get(module)?.forget()
    defined.set(module, { factory, forget })
    runtime.define({ ...JSON.parse(`{${header}}`), revision, scriptRevision, run })
  }

  /** Gives the packages that the modules import, each with one that does. */
  function defineAll(root: DevModule): Map<DevModule, DevModule> {
    const closure = closureOf([root]).filter(({ factory }) => factory)
    const known = [...defined].filter(([module, { factory }]) => module.factory !== factory)
    const edited = known.flatMap(([module, { factory }]) =>
      module.factory!.scriptRevision === factory.scriptRevision ? [] : module,
    )
    for (const module of [...known.map(([each]) => each), ...closure.filter((each) => !defined.has(each))])
      defineFactory(module.factory!)
    if (edited.length > 0) runtime.forget([...ancestorsOf(edited, true)].map(({ path }) => path))
    return new Map(
      closure.flatMap((module) =>
        targetsOfKind(module, 'import').flatMap((target) =>
          target.external ? [[target, module] as const] : [],
        ),
      ),
    )
  }

  async function define(root: DevModule): Promise<void> {
    for (const [{ id, path, external }, importer] of await modules.whenCompiled(root, () =>
      defineAll(root),
    )) {
      const options = external!.attributes
        ? runInThisContext(`({ with: ${external!.attributes} })`)
        : undefined
      const namespace = await host.importFrom(importer.path, id, options)
      const run = (_exports: unknown, module: { exports: unknown }): unknown => (module.exports = namespace)
      runtime.define({ id: path, kind: 'native', run } as Definition)
    }
  }

  async function loadModule(specifier: string): Promise<Record<string, unknown>> {
    const module = await modules.resolve(specifier)
    await define(module)
    return runtime.load(module.path)
  }

  runtime.start({
    ...host,
    define: (path) => define(session.byPath.get(path)!),
    // Left to Node, a computed path would run the project's file uncompiled, and its imports a second time.
    importFrom(from, specifier, options) {
      const path = specifier[0] === '.' ? absolutePath(dirname(host.fileOf(from)), specifier) : specifier
      const isOwn = /^\.{0,2}\//.test(specifier) && !isInPackage(path)
      return isOwn ? loadModule(path) : host.importFrom(from, specifier, options)
    },
  })
  return {
    ...modules,
    loadModule,
    async close() {
      await modules.close()
      for (const { forget } of defined.values()) forget()
    },
  }
}
