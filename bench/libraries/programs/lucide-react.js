// Shows: House Search
import { House, Search } from 'lucide-react'

document.body.append(`${House.displayName} ${Search.displayName}`)
