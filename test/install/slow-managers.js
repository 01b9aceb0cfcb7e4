import { berry, pnpm, testManager } from './managers.js'

for (const version of ['8.15.9', '9.15.9', '11.0.0', '12.30.1']) testManager(`pnpm ${version}`, pnpm(version))
testManager('Yarn 3', berry('3.8.7'))
