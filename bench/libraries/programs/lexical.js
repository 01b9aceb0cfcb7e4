// Shows: Hello
import { $createParagraphNode, $createTextNode, $getRoot, createEditor } from 'lexical'

const editor = createEditor()
editor.setRootElement(document.body.appendChild(document.createElement('div')))
editor.update(() => $getRoot().append($createParagraphNode().append($createTextNode('Hello'))))
