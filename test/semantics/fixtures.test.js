import { testFixtures } from './fixtures.js'
import { BUILD_MODES } from './modes.js'

testFixtures([...Object.keys(BUILD_MODES), 'dev'])
