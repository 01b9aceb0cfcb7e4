import { testPageFixtures } from '../support/page-fixtures.js'

testPageFixtures('dev')
