/** Prints any item as JSON. Work that is still to do waits on a stack, so depth costs no recursion. */
import { TwigError } from '../../errors.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { StoredNode } from '../../store/read/stored-node.js';
import { isBlank } from '../../xml/names.js';
import { ELEMENT, TEXT } from '../../xml/node-kind.js';
import { XArray } from '../../xquery/model/array.js';
import { functionAsOutput, XFunction } from '../../xquery/model/function.js';
import { Atomic, stringOf, type Item, type Sequence } from '../../xquery/model/item.js';
import type { XMap } from '../../xquery/model/map.js';
import { XNode } from '../../xquery/model/node.js';
import { ByteOutput } from '../bytes/byte-output.js';
import { typedJson, STRING_TYPE } from '../values/value-type.js';
import { JsonStyle } from './json-style.js';
import { CLOSE_ARRAY, CLOSE_OBJECT, JsonSyntax, OPEN_ARRAY, OPEN_OBJECT } from './json-syntax.js';
import { NodeShape, type NodeMember } from './node-shape.js';
import { StoredJson } from './stored-json.js';

export class JsonPrinter {
  readonly #syntax: JsonSyntax;
  readonly #style: JsonStyle;
  readonly #pending: (() => void)[] = [];
  readonly #stored = new Map<Snapshot, StoredJson>();

  constructor(syntax: JsonSyntax, style: JsonStyle) {
    this.#syntax = syntax;
    this.#style = style;
  }

  /** Does not pause. */
  print(item: Item): void {
    this.#item(item);
    for (let step = this.#pending.pop(); step; step = this.#pending.pop()) step();
  }

  #item(item: Item): void {
    if (item instanceof Atomic) this.#syntax.output.string(atomicJson(item));
    else if (item instanceof StoredNode) this.#storedNode(item);
    else if (item instanceof XNode) this.#node(item, NodeShape.of(item));
    else if (item instanceof XArray) this.#array(item.members(), (member) => this.#sequence(member));
    else if (item instanceof XFunction) throw functionAsOutput(item);
    else this.#object(entriesOf(item), (value) => this.#sequence(value));
  }

  #sequence(sequence: Sequence): void {
    if (sequence.length === 0) this.#syntax.output.string('null');
    else if (sequence.length === 1) this.#item(sequence[0]);
    else this.#array(sequence, (item) => this.#item(item));
  }

  #storedNode({ snapshot, path, ordinal }: StoredNode): void {
    const { output } = this.#syntax;
    let stored = this.#stored.get(snapshot);
    if (!stored) this.#stored.set(snapshot, (stored = new StoredJson(this.#syntax, snapshot, this.#style)));
    let due = false;
    for (; !stored.print(path, ordinal); output.due = false) due = true;
    output.due ||= due;
  }

  #node(node: XNode, shape: NodeShape): void {
    const whole = this.#style.isPlain ? null : this.#style.whole(node, shape);
    if (whole !== null) return this.#syntax.output.string(whole);
    if (!shape.object) return this.#syntax.output.string(JSON.stringify(node.stringValue()));
    const isIndentation = ({ nodes }: NodeMember): boolean =>
      shape.hasElements && nodes[0].kind === TEXT && isBlank(joined(nodes));
    const members = shape.members(node).filter((member) => !isIndentation(member));
    const has = (kind: number): boolean => members.some(({ nodes }) => nodes[0].kind === kind);
    if (has(TEXT) && has(ELEMENT)) this.#style.tally.split++;
    this.#object(
      members.map((member) => [member.shape.key, member]),
      (member) => this.#member(member, shape),
    );
  }

  #member({ shape, nodes }: NodeMember, parent: NodeShape): void {
    if (nodes[0].kind === TEXT)
      this.#syntax.output.string(typedJson(joined(nodes), this.#style.types ? parent.type : STRING_TYPE));
    else if (shape.repeats) this.#array(nodes, (node) => this.#node(node, shape));
    else this.#node(nodes[0], shape);
  }

  #array<Member>(members: readonly Member[], print: (member: Member) => void): void {
    this.#container(OPEN_ARRAY, CLOSE_ARRAY, members.length, (at) => {
      this.#syntax.member();
      print(members[at]);
    });
  }

  #object<Value>(entries: readonly (readonly [string, Value])[], print: (value: Value) => void): void {
    this.#container(OPEN_OBJECT, CLOSE_OBJECT, entries.length, (at) => {
      this.#syntax.key(entries[at][0]);
      print(entries[at][1]);
    });
  }

  #container(opener: number, closer: number, size: number, printMember: (at: number) => void): void {
    let next = 0;
    const step = (): void => {
      if (next === size) return this.#syntax.close(closer);
      this.#pending.push(step);
      printMember(next++);
    };
    this.#syntax.open(opener);
    this.#pending.push(step);
  }
}

export function jsonText(item: Item, indent: boolean, style = new JsonStyle()): string {
  const output = new ByteOutput();
  new JsonPrinter(new JsonSyntax(output, indent), style).print(item);
  return output.all().toString();
}

/** Numbers keep all their digits. JSON has no NaN or infinity, so those are strings. */
export function atomicJson(atomic: Atomic): string {
  const { type, value } = atomic;
  if (typeof value === 'boolean') return String(value);
  const text = stringOf(atomic);
  if (typeof value === 'number') return Number.isFinite(value) ? String(Number(text)) : `"${text}"`;
  return type.numeric ? text : JSON.stringify(text);
}

/** A map's entries under the keys that JSON gives them. */
export function entriesOf(map: XMap): [string, Sequence][] {
  const entries = new Map<string, Sequence>();
  for (const { key, value } of map.entries()) {
    const name = stringOf(key);
    if (entries.has(name)) {
      throw new TwigError(
        'SERE0022',
        `Two keys of a map would both be printed as "${name}". Give them distinct names.`,
      );
    }
    entries.set(name, value);
  }
  return [...entries];
}

function joined(texts: readonly XNode[]): string {
  return texts.map((text) => text.stringValue()).join('');
}
