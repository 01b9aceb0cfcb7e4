// Shows: Options
import { Menu, MenuButton } from '@headlessui/react'
import { createRoot } from 'react-dom/client'

createRoot(document.body).render(
  <Menu>
    <MenuButton>Options</MenuButton>
  </Menu>,
)
