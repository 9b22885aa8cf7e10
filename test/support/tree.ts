/** XML as plain values, read by libxml2, for comparing documents. */
import { XmlCData, XmlDocument, XmlElement, XmlText } from 'libxml2-wasm';

export interface Tree {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: Tree[];
}

function fromElement(element: XmlElement): Tree {
  const attributes = Object.fromEntries(element.attrs.map(({ name, value }) => [name, value]));
  const tree: Tree = { name: element.name, attributes, text: '', children: element.find('*').flatMap(fromNode) };
  for (const node of element.find('text()')) {
    if (node instanceof XmlText || node instanceof XmlCData) tree.text += node.content;
  }
  return tree;
}

const fromNode = (node: unknown) => (node instanceof XmlElement ? [fromElement(node)] : []);

/** Names are local ones. Throws if the text is not well-formed. */
export function treeOf(xml: string) {
  const document = XmlDocument.fromString(xml);
  try {
    return fromElement(document.root);
  } finally {
    document.dispose();
  }
}
