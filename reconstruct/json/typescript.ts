/** TypeScript types for the JSON of paths. The summary decides that JSON, so it can say what shape every node has. */
import type { Snapshot } from '../../store/read/snapshot.js';
import type { Task } from '../../vectors/task.js';
import { ATTRIBUTE, TEXT } from '../../xml/node-kind.js';
import { PathValues } from '../values/path-values.js';
import { isNumeric, type ValueType } from '../values/value-type.js';
import type { JsonStyle } from './json-style.js';
import { PathShapes } from './path-shapes.js';

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
const HEADING =
  '// The JSON of these documents, as twigdb prints it and as values() gives it. More documents can change it.';

/** `selected` says which paths to list. The types of all that lies below those come with them. */
export function* typeScriptOf(snapshot: Snapshot, selected: (path: number) => boolean, style: JsonStyle): Task<string> {
  const { summary } = snapshot;
  const { size, kind, parent } = summary;
  const isNeeded = new Uint8Array(size);
  for (let path = 0; path < size; path++)
    isNeeded[path] = Number(kind[path] <= ATTRIBUTE && (selected(path) || isNeeded[parent[path]] === 1));

  const writer = new TypeWriter(snapshot, style);
  // Children first, since a type is known by its members.
  for (let path = size - 1; path >= 0; path--) {
    if (isNeeded[path]) writer.add(path);
    if (path % 64 === 0) yield;
  }
  const labels = [''];
  const listed = new Map<string, Set<string>>();
  for (let path = 0; path < size; path++) {
    if (path > 0) labels[summary.depth[path]] = `${labels[summary.depth[path] - 1]}/${summary.step(path)}`;
    const label = labels[summary.depth[path]] || '/';
    // Names of different namespaces may be spelt alike.
    if (isNeeded[path] && selected(path))
      listed.set(label, (listed.get(label) ?? new Set<string>()).add(writer.typeOf(path)));
  }
  const members = Array.from(listed, ([label, types]) => `  ${JSON.stringify(label)}: ${[...types].join(' | ')};\n`);
  const paths = `/** By path, as in \`values<Paths["/a/b"]>()\`. */\nexport interface Paths {\n${members.join('')}}\n`;
  const text = [`${HEADING}\n`, paths, ...writer.declarations.reverse()].join('\n');
  return writer.withNames(text);
}

/** Paths of one name whose JSON has the same shape share an interface. */
class TypeWriter {
  readonly declarations: string[] = [];
  readonly #shapes: PathShapes;
  readonly #values: PathValues;
  readonly #types = new Map<number, string>();
  /** By the element's name and the members: the number that stands for the interface until all are known. */
  readonly #numbers = new Map<string, number>();
  /** By that number: the first path that has it. */
  readonly #firstPaths: number[] = [];

  constructor(
    private readonly snapshot: Snapshot,
    private readonly style: JsonStyle,
  ) {
    this.#shapes = PathShapes.of(snapshot.summary);
    this.#values = new PathValues(snapshot);
  }

  typeOf(path: number): string {
    return this.#types.get(path)!;
  }

  /** Its child paths must have been added. */
  add(path: number): void {
    const { style } = this;
    const facts = style.factsOf(this.snapshot, path);
    const { object } = this.#shapes.shape(path);
    const options = new Set<string>();
    if (facts.isMixed) options.add('string');
    else if (!object || (style.types && facts.isScalar && path > 0))
      scalarTypes(facts.type).forEach((type) => options.add(type));
    else options.add(this.#interfaceOf(path, facts.type));
    if (style.types && facts.mayBeNil) options.add('null');
    this.#types.set(path, [...options].join(' | '));
  }

  #interfaceOf(path: number, textType: ValueType): string {
    const { kind, end, count, holders, name } = this.snapshot.summary;
    const { hasElements } = this.#shapes.shape(path);
    const members: string[] = [];
    for (let child = path + 1; child < end[path]; child = end[child]) {
      const isText = kind[child] === TEXT;
      if (kind[child] > TEXT || (isText && this.#values.content(path) === 'elements')) continue;
      const key = this.#shapes.key(child);
      const isOptional = holders[child] < count[path] || (isText && hasElements);
      let type = isText ? scalarTypes(textType)[0] : this.typeOf(child);
      if (!isText && this.#shapes.shape(child).repeats) type = type.includes('|') ? `(${type})[]` : `${type}[]`;
      members.push(`  ${IDENTIFIER.test(key) ? key : JSON.stringify(key)}${isOptional ? '?' : ''}: ${type};\n`);
    }
    const identity = `${name[path]} ${members.toSorted().join('')}`;
    const known = this.#numbers.get(identity);
    const number = known ?? this.#numbers.size;
    this.#numbers.set(identity, number);
    this.#firstPaths[number] = path;
    if (known === undefined) this.declarations.push(`export interface \0${number}\0 {\n${members.join('')}}\n`);
    return `\0${number}\0`;
  }

  /** The first path of a name gets that name, the next ones their parent's before it, and the rest a number. */
  withNames(text: string): string {
    const { summary } = this.snapshot;
    const uses = new Map([['Paths', 1]]);
    const names: string[] = [];
    for (const [number, path] of [...this.#firstPaths.entries()].sort(([, a], [, b]) => a - b)) {
      const own = path === 0 ? 'XmlDocument' : pascalCase(summary.nameOf(path).local);
      const wish =
        uses.has(own) && summary.depth[path] > 1 ? pascalCase(summary.nameOf(summary.parent[path]).local) + own : own;
      uses.set(wish, (uses.get(wish) ?? 0) + 1);
      names[number] = uses.get(wish) === 1 ? wish : `${wish}_${uses.get(wish)}`;
    }
    return text.replace(/\0(\d+)\0/g, (_, number: string) => names[Number(number)]);
  }
}

function scalarTypes(type: ValueType): string[] {
  if (type.name === null || type.name === 'string') return ['string'];
  const name = type.name === 'boolean' ? 'boolean' : isNumeric(type) && type.fitsDouble ? 'number' : 'string';
  return type.hasEmpty ? [name, 'null'] : [name];
}

/** It begins with a capital, so it is no keyword, and has no `_`, which is for numbering. */
function pascalCase(name: string): string {
  const words = name.match(/[\p{Lu}\p{Ll}\p{Lo}\d]+/gu) ?? [];
  const joined = words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join('');
  return /^[\p{Lu}\p{Lo}]/u.test(joined) ? joined : `Element${joined}`;
}
