// Shows: Save
import { Button, Input } from 'antd'
import { createRoot } from 'react-dom/client'

createRoot(document.body).render(
  <>
    <Input />
    <Button>Save</Button>
  </>,
)
