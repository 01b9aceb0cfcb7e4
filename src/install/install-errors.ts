import type { DiagnosticCode } from '../base/diagnostics/codes.ts'
import { type Diagnostic, errorOf, VoltError } from '../base/diagnostics/diagnostic.ts'
import type { PackageProject } from './package-project.ts'
import { urlDependencyRefusal } from './url-dependencies.ts'

interface PeerEdge {
  name: string
  spec: string
  from?: { name?: string; version?: string }
}

/** The fields that npm's libraries put on their errors. */
export interface NpmError extends Error {
  code?: string
  pkgid?: string
  package?: string
  requiredBy?: string
  stderr?: string
  edge?: PeerEdge
  current?: { name?: string; version?: string }
}

const UNREACHABLE = /^(?:ECONN|ENOTFOUND|EAI_|EHOST|ENET|EPIPE|E\w*TIME|E5\d\d|ERR_SOCKET|FETCH_ERROR)/
const UNTRUSTED = /CERT|UNABLE_TO_VERIFY|ERR_TLS|ERR_SSL/

/** Restates a failure of npm's libraries for the user, without credentials. */
export function installError(error: unknown, project: PackageProject): VoltError {
  const diagnostics = error instanceof VoltError ? error.diagnostics : [explain(error as NpmError)]
  const hide = (text: string): string => hideSecrets(text, project.settings)
  return new VoltError(
    diagnostics.map((diagnostic) => ({
      ...diagnostic,
      message: hide(diagnostic.message),
      notes: diagnostic.notes?.map(hide),
    })),
  )
}

function explain(error: NpmError): Diagnostic {
  const { message, pkgid = 'a package', requiredBy = '.' } = error
  const code = String(error.code)
  const dependent = requiredBy === '.' ? undefined : requiredBy.replace(/.*node_modules\//, '')
  const problem = (id: DiagnosticCode, headline: string, ...notes: string[]): Diagnostic =>
    errorOf(id, headline, { notes: dependent ? [`${dependent} depends on it.`, ...notes] : notes })

  if (UNREACHABLE.test(code)) {
    const advice = 'Check the network, and "registry" and "proxy" in .npmrc.'
    return problem('registry-unreachable', 'The registry cannot be reached', message, advice)
  }
  if (UNTRUSTED.test(code)) {
    const advice = 'If it has a certificate authority of its own, set "cafile" in .npmrc.'
    return problem('registry-untrusted', "The registry's certificate is not trusted", message, advice)
  }
  if (dependent && error.package && (code === 'EALLOWGIT' || code === 'EALLOWREMOTE')) {
    return urlDependencyRefusal(dependent, error.package)
  }
  switch (code) {
    case 'E404': {
      const advice = 'Check the name. A private package needs its registry and a token in .npmrc.'
      return problem(
        'unknown-package',
        `${pkgid.replace(/@\*$/, '')} is not in the registry`,
        message,
        advice,
      )
    }
    case 'ETARGET':
    case 'ENOVERSIONS':
      if (message.includes(' with a date before '))
        return problem(
          'unknown-version',
          message.replace(/\.$/, ''),
          'Younger versions are kept out by "min-release-age" or "before" in .npmrc.',
        )
      return problem('unknown-version', message.replace(/\.$/, ''))
    case 'E401':
    case 'E403': {
      const advice = 'Check the token for this registry in .npmrc: //<host>/:_authToken=<token>'
      return problem('registry-refused', `The registry refused to give ${pkgid}`, message, advice)
    }
    case 'EINTEGRITY': {
      const advice = 'The download was damaged, or the package has changed since its checksum was recorded.'
      return problem('bad-checksum', `The checksum of ${pkgid} does not match`, advice)
    }
    case 'ENOTCACHED':
      return problem('not-cached', 'A package is not in the cache', message, 'Install once while online.')
    case 'ERESOLVE': {
      const advice = 'Choose versions that agree, or set legacy-peer-deps=true in .npmrc.'
      return problem('peer-conflict', peerConflict(error), advice)
    }
    case 'EJSONPARSE':
      return problem('invalid-package-json', message, 'A package.json must be JSON, saved as UTF-8.')
    default:
      return problem('install-failed', message, ...(error.stderr ? [error.stderr.trim()] : []))
  }
}

function peerConflict({ edge, current, message }: NpmError): string {
  if (!edge) return message
  const dependent = edge.from?.name ? `${edge.from.name}@${edge.from.version}` : 'The project'
  const found = current?.version ? `${current.name}@${current.version}` : 'another version'
  return `${dependent} needs ${edge.name}@${edge.spec}, but ${found} is wanted too`
}

const SECRET_KEY = /(?:^|:)(?:_authToken|_auth|_password|token)$/

/** Takes the credentials of `settings`, and those that URLs carry, out of a message. */
export function hideSecrets(text: string, settings: Record<string, unknown>): string {
  let safe = text
  for (const [key, value] of Object.entries(settings)) {
    if (SECRET_KEY.test(key) && typeof value === 'string' && value) safe = safe.replaceAll(value, '***')
  }
  return safe
    .replace(/(\bhttps?:\/\/)[^\s/]+@/gi, '$1***@')
    .replace(/(\bhttps?:\/\/[^\s?"]+\?)[^\s",]+/gi, '$1***')
}
