import { runtime } from '../support/runtime.js'
import { berry, pnpm, testManager } from './managers.js'

const isOldNode = runtime === 'node' && Number.parseInt(process.versions.node) < 22

for (const version of ['8.15.9', '9.15.9', '12.30.1']) testManager(`pnpm ${version}`, pnpm(version))
testManager('pnpm 11', { ...pnpm('11.0.0'), skip: isOldNode && 'pnpm 11 needs Node 22, or the executable' })
testManager('Yarn 3', berry('3.8.7'))
