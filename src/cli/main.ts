import { VERSION } from '../version.ts'

/** Runs one command and ends the process. */
export async function main(argv: string[]): Promise<void> {
  if (argv[0] === '--version' || argv[0] === '-v') {
    console.log(`volt ${VERSION}`)
    return
  }
  const { dispatch } = await import('./dispatch.ts')
  await dispatch(argv)
}
