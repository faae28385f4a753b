/**
 * A summary as people read it, shared by the text tree, the diagrams and the page. Attributes come before content.
 * Text is implied where it is all that an element has, and left out where it is only indentation. So views count
 * "paths" without those of text.
 */
import { ATTRIBUTE, NAMESPACE, TEXT } from '../../xml/node-kind.js';
import type { Summary } from '../summary.js';
import { hasValue, type DescribeOptions } from './describe.js';
import { highlight, type Highlight, type MatchedPattern } from './highlight.js';
import { select, SELECTED, type Selection } from './selection.js';
import { abridge } from '../wording.js';

export interface OutlineOptions extends DescribeOptions {
  /** The patterns of a query, whose relevant paths are coloured. */
  readonly highlight?: readonly MatchedPattern[];
}

const SAMPLE_LENGTH = 40;
/** Each sample costs a read from the store, so paths past this many get none. */
const MAX_SAMPLES = 50_000;

export class Outline {
  readonly summary: Summary;
  readonly selection: Selection;
  readonly highlight: Highlight;
  readonly stats: DescribeOptions['stats'];
  readonly #readSample: DescribeOptions['sample'];
  readonly #samples = new Map<number, string | undefined>();
  /** For each path, the number of earlier paths for which `counts` is true. */
  readonly #countedBefore: Int32Array;

  constructor(summary: Summary, options: OutlineOptions) {
    this.summary = summary;
    this.selection = select(summary, options);
    this.highlight = highlight(options.highlight ?? []);
    this.stats = options.stats;
    this.#readSample = options.sample;
    const before = (this.#countedBefore = new Int32Array(summary.size + 1));
    for (let path = 0; path < summary.size; path++) before[path + 1] = before[path] + (this.counts(path) ? 1 : 0);
  }

  /** Whether the path is one of those that views count. */
  counts(path: number): boolean {
    return path > 0 && this.summary.kind[path] !== TEXT && this.summary.kind[path] !== NAMESPACE;
  }

  isSelected(path: number): boolean {
    return this.selection.state[path] === SELECTED;
  }

  /** The paths that count below this one, selected or not. */
  pathsBelow(path: number): number {
    return this.#countedBefore[this.summary.end[path]] - this.#countedBefore[path + 1];
  }

  /** Of the paths below, those that are neither among these children nor under them. */
  pathsBeside(path: number, children: readonly number[]): number {
    const within = (child: number): number => this.#countedBefore[this.summary.end[child]] - this.#countedBefore[child];
    return children.reduce((rest, child) => rest - within(child), this.pathsBelow(path));
  }

  children(path: number): number[] {
    const { end, kind } = this.summary;
    const attributes: number[] = [];
    const content: number[] = [];
    for (let child = path + 1; child < end[path]; child = end[child]) {
      if (this.selection.state[child] === 0 || (kind[child] === TEXT && !this.#showsText(child))) continue;
      (kind[child] === ATTRIBUTE ? attributes : content).push(child);
    }
    return attributes.concat(content);
  }

  /** A short value of the path, or of its implied text. */
  sample(path: number): string | undefined {
    if (hasValue(this.summary, path)) return this.#ownSample(path) || undefined;
    if (this.pathsBelow(path) > 0) return undefined;
    const text = this.summary.kind.subarray(path, this.summary.end[path]).indexOf(TEXT);
    return text < 0 ? undefined : this.sample(path + text);
  }

  /** Each namespace among the paths, as a declaration. */
  namespacesOf(paths: Iterable<number>): string[] {
    const declarations = new Set<string>();
    for (const path of paths) {
      const { uri, prefix } = this.summary.nameOf(path);
      if (uri && prefix !== 'xml') declarations.add(`xmlns${prefix && ':'}${prefix}="${uri}"`);
    }
    return [...declarations].map((declaration) => abridge(declaration, 100));
  }

  #showsText(path: number): boolean {
    const parent = this.summary.parent[path];
    if (this.highlight.marks.has(path) || !this.isSelected(parent)) return true;
    return this.pathsBelow(parent) > 0 && this.#ownSample(path) !== '';
  }

  #ownSample(path: number): string | undefined {
    if (!this.#samples.has(path) && this.#samples.size < MAX_SAMPLES) {
      const value = this.#readSample?.(path);
      this.#samples.set(path, value && abridge(value, SAMPLE_LENGTH));
    }
    return this.#samples.get(path);
  }
}
