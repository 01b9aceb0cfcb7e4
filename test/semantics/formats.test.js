import { testFixtures } from './fixtures.js'
import { LIBRARY_MODES } from './modes.js'

testFixtures([...Object.keys(LIBRARY_MODES), 'loadModule'])
