// Command lines for the system's shell, in which each argument stays the text that it is.

export const IS_WINDOWS: boolean = process.platform === 'win32'

export interface Program {
  command: string
  args: string[]
}

export function quoteForSh(arg: string): string {
  return /^[\w@%+=:,./-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", `'\\''`)}'`
}

/** First for the program's own parser, then for cmd. A batch file is read by cmd a second time. */
function quoteForCmd(arg: string, isForBatchFile: boolean): string {
  if (/^[\w@+:./\\-]+$/.test(arg)) return arg
  const quoted = `"${arg.replace(/(\\*)"/g, '$1$1\\"').replace(/\\+$/, '$&$&')}"`
  const escape = (text: string): string => text.replace(/[ !%^&()<>|"]/g, '^$&')
  return isForBatchFile ? escape(escape(quoted)) : escape(quoted)
}

/** Runs a script's text, with more arguments after it. `shell` is npm's `script-shell`. */
export function inShell(
  script: string,
  args: string[],
  { shell, isBatchFile = false }: { shell?: string; isBatchFile?: boolean } = {},
): Program {
  if (!IS_WINDOWS || (shell && !/(?:^|\\)cmd(?:\.exe)?$/i.test(shell)))
    return { command: shell ?? '/bin/sh', args: ['-c', [script, ...args.map(quoteForSh)].join(' ')] }
  const line = [script, ...args.map((arg) => quoteForCmd(arg, isBatchFile))].join(' ')
  return { command: shell ?? process.env.ComSpec ?? 'cmd.exe', args: ['/d', '/s', '/c', `"${line}"`] }
}

export function isBatchFile(file: string | undefined): boolean {
  return /\.(?:cmd|bat)$/i.test(file ?? '')
}

/** Windows runs a batch file only through cmd. */
export function programOf(file: string, args: string[]): Program {
  return IS_WINDOWS && isBatchFile(file)
    ? inShell(`"${file}"`, args, { isBatchFile: true })
    : { command: file, args }
}
