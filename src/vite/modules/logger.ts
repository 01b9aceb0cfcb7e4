interface LogOptions {
  error?: unknown
}

export interface Logger {
  hasWarned: boolean
  info(message: string): void
  warn(message: string): void
  warnOnce(message: string): void
  error(message: string, options?: LogOptions): void
  hasErrorLogged(error: unknown): boolean
  clearScreen(): void
}

const LEVELS = ['silent', 'error', 'warn', 'info']

/** It writes to standard error, because standard output is kept for results such as those of `--json`. */
export function createLogger(level = 'info', options: { customLogger?: Logger } = {}): Logger {
  const warnings = new Set<string>()
  const errors = new Set<unknown>()
  const print = (kind: string, message: string): void => {
    if (LEVELS.indexOf(kind) <= LEVELS.indexOf(level)) console.error(message)
  }
  const logger: Logger = {
    hasWarned: false,
    info: (message) => print('info', message),
    warn(message) {
      logger.hasWarned = true
      print('warn', message)
    },
    warnOnce(message) {
      if (!warnings.has(message)) logger.warn(message)
      warnings.add(message)
    },
    error(message, { error } = {}) {
      logger.hasWarned = true
      if (error) errors.add(error)
      print('error', message)
    },
    hasErrorLogged: (error) => errors.has(error),
    clearScreen() {},
  }
  return options.customLogger ?? logger
}
