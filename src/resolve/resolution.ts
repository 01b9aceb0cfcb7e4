import type { DiagnosticCode } from '../base/diagnostics/codes.ts'

export type ImportKind = 'entry' | 'import' | 'dynamic' | 'require' | 'style' | 'url' | InputKind

/** What is looked for to make a module from, and is no module itself: a partial, a file of types, the folder of a glob. */
export type InputKind = 'sass' | 'less' | 'types' | 'folder'

export function isInputKind(kind: ImportKind): kind is InputKind {
  return kind === 'sass' || kind === 'less' || kind === 'types' || kind === 'folder'
}

export interface Resolution {
  /** A module id, or for an external the specifier to leave in the output. */
  id: string
  external?: boolean
  /** The global that stands for an external. */
  global?: string
  /** False where the package says that the module may go when nothing of it is used. */
  sideEffects?: boolean
  /** Something to tell the user once, such as that a Node built-in was left empty. */
  warning?: { code: DiagnosticCode; message: string; notes?: string[] }
}

/** Starts the id of a module with no contents: `browser: false`, or a Node built-in in a package. */
export const EMPTY_MODULE = '\0volt/empty:'

/** Starts the id of a module that throws, in place of an optional peer dependency that is not installed. */
export const MISSING_MODULE: string = `${EMPTY_MODULE}missing:`

/** The code for an id that starts with `EMPTY_MODULE`. It is CommonJS, so that any name may be imported from it. */
export function standInCode(id: string): string {
  if (!id.startsWith(MISSING_MODULE)) return 'module.exports = {}'
  const message = JSON.stringify(`Cannot find module '${id.slice(MISSING_MODULE.length)}'`)
  return `module.exports = {}; throw Object.assign(new Error(${message}), { code: 'MODULE_NOT_FOUND' })`
}

/** What the tsconfig that covers a file says about compiling it. */
export interface TsOptions {
  jsx?: string
  jsxImportSource?: string
  jsxFactory?: string
  jsxFragmentFactory?: string
  experimentalDecorators?: boolean
  emitDecoratorMetadata?: boolean
  /** With its default, which follows tsconfig's `target`, filled in. */
  useDefineForClassFields?: boolean
  verbatimModuleSyntax?: boolean
}

/** All that a resolver has found out, as plain data. */
export interface Answers {
  /** For each folder and kind of import, by specifier. Null stands for nothing. */
  byOrigin: [origin: string, answers: [specifier: string, resolution: Resolution | null][]][]
  packageFacts: [folder: string, facts: PackageFacts][]
  frameworks: [name: string, copies: [folder: string, version: string][]][]
  lookups: string[]
  ownFiles: string[]
  ownFolders: string[]
}

/** What the package.json that covers a folder says. */
export interface PackageFacts {
  isModule?: boolean
  isEffectFree?: boolean
}

export interface Resolver {
  /** Nothing when there is no such module. Throws a VoltError for a broken package.json or tsconfig. */
  resolve(specifier: string, importer?: string, kind?: ImportKind): Resolution | undefined
  /** Why `resolve` found nothing and what to do. It may be slow. */
  explain(
    specifier: string,
    importer?: string,
    kind?: ImportKind,
  ): { code: DiagnosticCode; message: string; notes: string[] }
  /** The specifier with aliases applied, as plugins are to see it. */
  applyAliases(specifier: string): string
  /** The same object for all files under one tsconfig. */
  tsOptions(file: string): TsOptions
  /** Whether a default import of CommonJS in this file gives `module.exports` whatever `__esModule` says. */
  followsNodeInterop(file: string): boolean
  /** Whether the file's package says that none of its files has side effects. */
  isInEffectFreePackage(file: string): boolean
  /**
   * Every path that an answer since the last `invalidate` depends on, whether it exists or not: a file by
   * its contents, a folder by its listing, and either by where it really lies, if links lead to it.
   */
  lookups(): string[]
  /** Of these, what exists outside packages: package.json and tsconfig files, and folders. Each is given once. */
  takeOwnReads(): { files: string[]; folders: string[] }
  /** Nothing if it has learnt nothing since the last call. `since` is when it began to look at the disk. */
  takeAnswers(): { answers: Answers; since: number } | undefined
  /** Takes over the answers of another resolver with the same options, before it has given any. */
  restore(answers: Answers): void
  /** Forgets what it knows of the file system. */
  invalidate(): void
}
