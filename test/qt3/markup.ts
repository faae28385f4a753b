/** A small tree of XML, read with `sax` alone, so that the suite's verdicts do not rest on the parser under test. */
import { parser } from 'sax';

export interface Element {
  readonly kind: 'element';
  readonly name: string;
  readonly local: string;
  readonly uri: string;
  /** Without namespace declarations. */
  readonly attributes: readonly { name: string; local: string; uri: string; value: string }[];
  readonly namespaces: Readonly<Record<string, string>>;
  readonly content: Markup[];
}

export type Markup = Element | { readonly kind: 'text' | 'comment' | 'instruction'; value: string };

/** Accepts any sequence of elements and text, and drops a declaration before it. */
export function parseMarkup(xml: string): Element {
  const top: Element = { kind: 'element', name: '', local: '', uri: '', attributes: [], namespaces: {}, content: [] };
  const open = [top];
  const add = (node: Markup) => void open.at(-1)!.content.push(node);
  const sax = parser(true, { xmlns: true, strictEntities: true, maxBufferLength: Infinity });
  sax.onerror = (error) => {
    throw error;
  };
  sax.ontext = sax.oncdata = (value) => {
    const last = open.at(-1)!.content.at(-1);
    if (last?.kind === 'text') last.value += value;
    else if (value !== '') add({ kind: 'text', value });
  };
  sax.oncomment = (value) => add({ kind: 'comment', value });
  sax.onprocessinginstruction = ({ name, body }) => add({ kind: 'instruction', value: `${name} ${body}` });
  sax.onopentag = ({ name, local, uri, attributes: written }) => {
    const namespaces = { ...open.at(-1)!.namespaces };
    const attributes = [];
    for (const attribute of Object.values(written)) {
      if (/^xmlns(:|$)/.test(attribute.name)) namespaces[attribute.name] = attribute.value;
      else attributes.push(attribute);
    }
    const element: Element = { kind: 'element', name, local, uri, attributes, namespaces, content: [] };
    add(element);
    open.push(element);
  };
  sax.onclosetag = () => void open.pop();
  const body = xml.replace(/^\uFEFF?<\?xml\s[^>]*>\s*/, '').replace(/\r\n?/g, '\n');
  sax.write(`<top>${body}</top>`).close();
  return top.content[0] as Element;
}

export function children(element: Element, local?: string): Element[] {
  return element.content.filter(
    (node): node is Element => node.kind === 'element' && (local === undefined || node.local === local),
  );
}

export function attribute(element: Element, name: string): string | undefined {
  return element.attributes.find((each) => each.name === name)?.value;
}

export function textOf(element: Element): string {
  return element.content.map((node) => (node.kind === 'text' ? node.value : '')).join('');
}

/** Equal exactly for trees that are equal as Canonical XML, or equal but for their namespace prefixes. */
export function canonical(node: Markup, ignorePrefixes: boolean): string {
  if (node.kind !== 'element') return `${node.kind} ${JSON.stringify(node.value)}`;
  const nameOf = (named: Pick<Element, 'name' | 'local' | 'uri'>) =>
    `{${named.uri}}${ignorePrefixes ? named.local : named.name}`;
  const namespaces = Object.entries(ignorePrefixes ? {} : node.namespaces)
    .filter(([name, uri]) => uri !== '' && name !== 'xmlns:xml')
    .map(([name, uri]) => `${name}=${uri}`);
  const attributes = node.attributes.map((each) => `${nameOf(each)}=${JSON.stringify(each.value)}`);
  const content = node.content.map((child) => canonical(child, ignorePrefixes));
  return `<${nameOf(node)} ${[...namespaces, ...attributes].sort().join(' ')}>${content.join('')}</>`;
}
