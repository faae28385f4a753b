/**
 * Turns tokens into the events of `XmlHandler`: joins text, applies the DTD's attribute rules, resolves namespaces,
 * strips whitespace and enforces limits. It does not care whether a token came from the document or from an entity.
 */
import { collapseSpaces, type AttributeRules, type Dtd } from '../dtd/dtd.js';
import type { ExpansionBudget } from '../dtd/expansion-budget.js';
import type { InternedName, XmlHandler } from '../handler.js';
import { DEFAULT_VALUE_WEIGHT, MAX_ATTRIBUTES, MAX_DEPTH, MAX_VALUE_BYTES } from '../limits.js';
import { abridged, XINCLUDE_NAMESPACE } from '../names.js';
import { Fault } from '../place.js';
import { CURRENT_TAG, type LexicalName, type NameTable } from './name-table.js';
import { usualNamespace } from './usual-namespaces.js';

/** The open nodes of a partial tree, whose start tags come first in its text. */
export interface OpenNodes {
  readonly count: number;
  open(name: InternedName): void;
}

export interface CheckerSettings {
  readonly names: NameTable;
  readonly dtd: Dtd | undefined;
  readonly budget: ExpansionBudget;
  readonly stripWhitespace: boolean;
  readonly openNodes?: OpenNodes;
}

/** A string shorter than this is within the limit, whatever its characters. */
const SAFE_LENGTH = Math.floor(MAX_VALUE_BYTES / 3);

export class EventChecker {
  depth = 0;
  metInclude = false;
  readonly #handler: XmlHandler;
  readonly #names: NameTable;
  readonly #rules: Map<string, AttributeRules> | undefined;
  readonly #budget: ExpansionBudget;
  readonly #openNodes: OpenNodes | undefined;
  #inherited: number;
  /** With `stripWhitespace`, whether it is preserved at each depth. */
  readonly #preserved: boolean[] | undefined;
  #text = '';
  // The attributes of the coming start tag.
  #count = 0;
  readonly #written: string[] = [];
  readonly #lexical: LexicalName[] = [];
  readonly #values: string[] = [];

  constructor(handler: XmlHandler, { names, dtd, budget, stripWhitespace, openNodes }: CheckerSettings) {
    this.#handler = handler;
    this.#names = names;
    this.#rules = dtd?.attributeRules.size ? dtd.attributeRules : undefined;
    this.#budget = budget;
    this.#openNodes = openNodes;
    this.#inherited = openNodes?.count ?? 0;
    this.#preserved = stripWhitespace ? [false] : undefined;
    names.unbind(1);
  }

  /** Comes before the `start` of its element. */
  attribute(written: string, value: string): void {
    if (this.#count === MAX_ATTRIBUTES) throw Fault.limit(CURRENT_TAG, 'attributes');
    const index = this.#count++;
    this.#written[index] = written;
    this.#lexical[index] = this.#names.lexical(written);
    this.#values[index] = withinLimit(value);
  }

  /** With `onUndeclared`, a prefix that is not bound is declared on this element. */
  start(written: string, onUndeclared?: () => void): void {
    this.flushText();
    const depth = ++this.depth;
    if (depth > MAX_DEPTH) throw Fault.limit(CURRENT_TAG, 'depth');
    const rules = this.#rules?.get(written);
    if (rules) this.#applyRules(rules);
    if (this.#preserved) this.#preserved[depth] = this.#xmlSpace() ?? this.#preserved[depth - 1];
    if (onUndeclared) this.#declareMissing(written, onUndeclared);
    const count = this.#count;
    this.#count = 0;
    if (count > 0) this.#bindNamespaces(count);
    const name = this.#names.element(this.#names.lexical(written));
    if (this.#inherited > 0) {
      this.#inherited--;
      this.#openNodes!.open(name);
      return;
    }
    this.#handler.startElement(name);
    if (count > 0) this.#sendAttributes(count);
    if (name.local === 'include' && name.uri === XINCLUDE_NAMESPACE) this.metInclude = true;
    this.#handler.endStartTag?.();
  }

  end(): void {
    this.flushText();
    if (this.#names.scopeDepth === this.depth) this.#names.unbind(this.depth);
    this.depth--;
    this.#handler.endElement();
  }

  text(part: string): void {
    this.#text = this.#text === '' ? part : this.#text + part;
  }

  comment(value: string): void {
    this.flushText();
    this.#handler.comment(withinLimit(value));
  }

  processingInstruction(target: string, value: string): void {
    this.flushText();
    this.#handler.processingInstruction(target, withinLimit(value));
  }

  flushText(): void {
    const text = this.#text;
    if (text === '') return;
    this.#text = '';
    if (this.#preserved && !this.#preserved[this.depth] && !/[^ \t\n\r]/.test(text)) return;
    this.#handler.text(withinLimit(text));
  }

  #applyRules({ tokenized, defaults }: AttributeRules): void {
    const count = this.#count;
    for (let i = 0; i < count; i++) {
      if (tokenized.has(this.#written[i])) this.#values[i] = collapseSpaces(this.#values[i]);
    }
    if (defaults.size === 0) return;
    const given = count > 0 ? new Set(this.#written.slice(0, count)) : undefined;
    for (const [written, value] of defaults) {
      if (given?.has(written)) continue;
      this.#budget.spend(DEFAULT_VALUE_WEIGHT * (written.length + value.length), CURRENT_TAG);
      this.attribute(written, value);
    }
  }

  #declareMissing(element: string, onUndeclared: () => void): void {
    const count = this.#count;
    let declared: Set<string | undefined> | undefined;
    for (let i = -1; i < count; i++) {
      const { prefix, binding } = i < 0 ? this.#names.lexical(element) : this.#lexical[i];
      if (binding.uri !== undefined || prefix === 'xmlns') continue;
      declared ??= new Set(this.#lexical.slice(0, count).map(({ declares }) => declares));
      if (declared.has(prefix)) continue;
      declared.add(prefix);
      this.attribute(`xmlns:${prefix}`, usualNamespace(prefix));
      onUndeclared();
    }
  }

  #xmlSpace(): boolean | undefined {
    for (let i = 0; i < this.#count; i++) {
      if (this.#written[i] === 'xml:space') return this.#values[i].trim() === 'preserve';
    }
    return undefined;
  }

  #bindNamespaces(count: number): void {
    let prefixed = 0;
    for (let i = 0; i < count; i++) {
      const { declares, prefix } = this.#lexical[i];
      if (declares !== undefined) this.#values[i] = this.#names.bind(declares, this.#values[i], this.depth);
      else if (prefix !== '' && prefix !== 'xml') prefixed++;
    }
    if (prefixed > 1) this.#checkDistinct(count);
  }

  /** The tokenizer has compared the names as written. Two prefixes may still stand for one namespace. */
  #checkDistinct(count: number): void {
    const seen = new Map<string, string>();
    let firstPrefix: string | undefined;
    let mixed = false;
    for (let i = 0; i < count && !mixed; i++) {
      const { prefix, declares } = this.#lexical[i];
      if (prefix !== '' && declares === undefined) mixed = prefix !== (firstPrefix ??= prefix);
    }
    for (let i = 0; i < count && mixed; i++) {
      if (this.#lexical[i].declares !== undefined) continue;
      const { uri, local } = this.#names.attribute(this.#lexical[i]);
      const twin = seen.get(`${local} ${uri}`);
      if (twin) {
        const both = `"${abridged(twin)}" and "${abridged(this.#written[i])}"`;
        throw new Fault(CURRENT_TAG, `The attributes ${both} have the same name and namespace. Remove one.`);
      }
      seen.set(`${local} ${uri}`, this.#written[i]);
    }
  }

  #sendAttributes(count: number): void {
    const lexical = this.#lexical;
    if (this.#names.scopeDepth === this.depth) {
      for (let i = 0; i < count; i++) {
        const { declares } = lexical[i];
        // The xml prefix is always bound, so declaring it says nothing.
        if (declares !== undefined && declares !== 'xml') this.#handler.namespace(declares, this.#values[i]);
      }
    }
    for (let i = 0; i < count; i++) {
      if (lexical[i].declares === undefined)
        this.#handler.attribute(this.#names.attribute(lexical[i]), this.#values[i]);
    }
  }
}

function withinLimit(value: string): string {
  if (value.length > SAFE_LENGTH && Buffer.byteLength(value) > MAX_VALUE_BYTES) throw Fault.limit(CURRENT_TAG, 'value');
  return value;
}
