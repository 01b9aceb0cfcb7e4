// Shows: fetched
import { QueryClient } from '@tanstack/react-query'

new QueryClient()
  .fetchQuery({ queryKey: ['a'], queryFn: () => 'fetched' })
  .then((text) => document.body.append(text))
