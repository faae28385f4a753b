/** Writes events as Canonical XML with comments, or in the older canonical form that the conformance suite uses. */
import type { InternedName, PartialTreeHandler } from '../../xml/handler.js';
import { qualified } from './recorder.js';

const NAMED: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const compare = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b));

export class CanonicalWriter implements PartialTreeHandler {
  output = '';
  readonly #open: { name: string; scope: Record<string, string> }[] = [];
  #attributes: { key: string; name: string; value: string }[] | undefined;
  #afterRoot = false;

  constructor(readonly form: 'c14n' | 'suite') {}

  openAncestor() {}
  startElement(name: InternedName) {
    this.#write(`<${qualified(name)}`);
    this.#open.push({ name: qualified(name), scope: this.#open.at(-1)?.scope ?? { '': '' } });
    this.#attributes = [];
  }
  namespace(prefix: string, uri: string) {
    const element = this.#open.at(-1)!;
    if (this.form === 'c14n' && element.scope[prefix] === uri) return;
    element.scope = { ...element.scope, [prefix]: uri };
    const name = prefix ? `xmlns:${prefix}` : 'xmlns';
    this.#attributes!.push({ key: this.form === 'c14n' ? `0${prefix}` : name, name, value: uri });
  }
  attribute(name: InternedName, value: string) {
    const key = this.form === 'c14n' ? `1${name.uri} ${name.local}` : qualified(name);
    this.#attributes!.push({ key, name: qualified(name), value });
  }
  endElement() {
    this.#write(`</${this.#open.pop()!.name}>`);
    this.#afterRoot = true;
  }
  text(value: string) {
    this.#write(this.#escape(value, /[&<>\r]/g));
  }
  comment(value: string) {
    if (this.form === 'c14n') this.#misc(`<!--${value}-->`);
  }
  processingInstruction(target: string, value: string) {
    if (this.form === 'c14n') this.#misc(`<?${target}${value && ' '}${value}?>`);
    else this.#write(`<?${target} ${value}?>`);
  }

  #misc(markup: string) {
    this.#write(this.#open.length > 0 ? markup : this.#afterRoot ? `\n${markup}` : `${markup}\n`);
  }

  #escape(value: string, c14n: RegExp) {
    const number = (code: number) => (this.form === 'c14n' ? `x${code.toString(16).toUpperCase()}` : code);
    const escaped = this.form === 'c14n' ? c14n : /[&<>"\t\n\r]/g;
    return value.replace(escaped, (character) => NAMED[character] ?? `&#${number(character.charCodeAt(0))};`);
  }

  #write(text: string) {
    if (this.#attributes) {
      for (const { name, value } of this.#attributes.sort((a, b) => compare(a.key, b.key))) {
        this.output += ` ${name}="${this.#escape(value, /[&<"\t\n\r]/g)}"`;
      }
      this.output += '>';
      this.#attributes = undefined;
    }
    this.output += text;
  }
}
