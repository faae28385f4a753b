/**
 * Follows an unfinished query through the summary, to learn where a step at its end would start. No parser accepts such
 * a text, so this reads tokens and tracks only what moves the focus: steps, brackets and the variables of clauses.
 */
import { ATTRIBUTE, ELEMENT, KIND_NAMES, type NodeKind } from '../../xml/node-kind.js';
import type { Axis, NodeTest } from '../../xquery/model/node-test.js';
import type { Summary } from '../summary.js';
import { passing, pathsOnAxis, union, type Paths } from './reach.js';

export interface CursorContext {
  readonly from: Paths;
  /** Null unless the text ends in `axis::`. */
  readonly axis: Axis | null;
}

/** The whole query, or what is inside an open bracket. */
interface Frame {
  /** How it was opened: `[`, `{`, or a function's name and `(`. */
  readonly opener: string;
  readonly focus: Paths;
  /** The value of the path so far. Before an operand, where that would start. */
  paths: Paths;
  afterOperand: boolean;
  axis: Axis | null;
  /** The earlier operands of `|` and `,`. */
  alternatives: Paths;
  /** The variable that takes the value of the expression being read. */
  binding: string | null;
  /** The direct element constructors that are open. Their text is skipped. */
  openElements: number;
}

const NAME = String.raw`[\p{L}_][\p{L}\p{N}\p{M}._·-]*`;
const QNAME = String.raw`(?:Q\{[^}]*\}|(?:\*|${NAME}):)?(?:\*|${NAME})`;
const TOKEN = [
  String.raw`\(:[^]*?(?::\)|$)|"[^"]*"?|'[^']*'?|\d[\d.]*`,
  String.raw`\$${QNAME}(?:(?:\s+as\s+\S+)?(?:\s+at\s+\$${QNAME})?(?:\s+in\b|\s*:=))?`,
  String.raw`[a-z-]+\s*::|(?:node|text|comment|processing-instruction|element|attribute)\s*\([^)]*\)`,
  String.raw`${QNAME}(?:\s*\((?!:))?|<(?=${NAME})|\/\/|\.\.|!=|\|\||\S`,
].join('|');
const AXIS = /^(child|attribute|self|parent|(descendant|ancestor)(-or-self)?|(following|preceding)(-sibling)?)\s*::$/;

/** Null where no step can stand: after an operand, or inside a string, a comment or literal markup. */
export function cursorContext(summary: Summary, text: string): CursorContext | null {
  const walker = new Walker(summary);
  const tokens = new RegExp(TOKEN, 'gu');
  const markup = /\{\{|\{|<\/[^>]*>|\/>|<(?![!?/])/g;
  for (let offset = 0; ;) {
    const inMarkup = walker.frame.openElements > 0;
    const pattern = inMarkup ? markup : tokens;
    pattern.lastIndex = offset;
    const token = pattern.exec(text)?.[0];
    if (token === undefined) break;
    offset = pattern.lastIndex;
    if (inMarkup) walker.readMarkup(token);
    else if (!token.startsWith('(:')) walker.read(token);
    else if (!token.endsWith(':)')) return null;
  }
  const { afterOperand, openElements, paths, axis } = walker.frame;
  return afterOperand || openElements > 0 ? null : { from: paths, axis };
}

function newFrame(opener: string, focus: Paths): Frame {
  const blank = { afterOperand: false, axis: null, alternatives: [], binding: null, openElements: 0 };
  return { opener, focus, paths: focus, ...blank };
}

class Walker {
  frame = newFrame('', [0]);
  readonly #outer: Frame[] = [];
  readonly #variables = new Map<string, Paths>();
  readonly #summary: Summary;

  constructor(summary: Summary) {
    this.#summary = summary;
  }

  readMarkup(token: string): void {
    if (token === '{') this.#open(token, this.frame.focus);
    else if (token === '<') this.frame.openElements++;
    else if (token !== '{{') this.frame.openElements--;
  }

  read(token: string): void {
    const { frame } = this;
    if (token === '/' || token === '//' || token === '!') this.#slash(token);
    else if (token === '[') this.#open(token, frame.paths);
    else if (token === '{') this.#open(token, frame.focus);
    else if (')]}'.includes(token)) this.#close();
    else if (token.startsWith('$')) this.#variable(token);
    else if (/^["'\d]/.test(token)) this.#operand([]);
    else if (frame.afterOperand || /^(by\b|[^\p{L}_*@.(<])/u.test(token)) this.#operator(token);
    else if (token.endsWith('(')) this.#open(token, frame.paths);
    else if (token === '<') this.#startElement();
    else if (token === '@') frame.axis = 'attribute';
    else if (token.endsWith('::')) frame.axis = (AXIS.exec(token)?.[1] ?? 'namespace') as Axis;
    else this.#step(token);
  }

  #slash(token: string): void {
    const { frame } = this;
    const from = frame.afterOperand ? frame.paths : [0];
    frame.paths = token === '//' ? pathsOnAxis(this.#summary, from, 'descendant-or-self') : from;
    frame.afterOperand = false;
  }

  #step(token: string): void {
    const { paths, axis } = this.frame;
    if (token === '.' || token === '..')
      return this.#operand(pathsOnAxis(this.#summary, paths, token === '.' ? 'self' : 'parent'));
    this.#operand(passing(this.#summary, pathsOnAxis(this.#summary, paths, axis ?? 'child'), testOf(token, axis)));
  }

  #variable(token: string): void {
    const [name] = token.split(/\s|:=/);
    if (name === token) return this.#operand(this.#variables.get(name) ?? []);
    this.#endExpression();
    this.frame.binding = name;
  }

  #startElement(): void {
    this.#operand([]);
    this.frame.openElements = 1;
  }

  #operand(paths: Paths): void {
    Object.assign(this.frame, { paths, afterOperand: true, axis: null });
  }

  /** A word after an operand is an operator or a keyword, even if a bracket follows it. */
  #operator(token: string): void {
    const { frame } = this;
    const value = union(frame.alternatives, frame.paths);
    const isUnion = token === '|' || /^union\b/.test(token);
    if (isUnion) Object.assign(frame, { paths: frame.focus, afterOperand: false });
    else this.#endExpression();
    if (isUnion || (token === ',' && frame.opener === '(')) frame.alternatives = value;
    if (/^(ascending|descending)$/.test(token)) this.#operand([]);
    if (token.endsWith('(')) this.#open('(', frame.focus);
  }

  #endExpression(): void {
    const { frame } = this;
    if (frame.binding) this.#variables.set(frame.binding, union(frame.alternatives, frame.paths));
    Object.assign(frame, newFrame(frame.opener, frame.focus));
  }

  #open(opener: string, focus: Paths): void {
    this.#outer.push(this.frame);
    this.frame = newFrame(opener, focus);
  }

  /** A function is taken to return nodes like those of its last argument, as `reverse` and `head` do. */
  #close(): void {
    const { opener, alternatives, paths } = this.frame;
    this.frame = this.#outer.pop() ?? this.frame;
    if (opener === '[') this.#operand(this.frame.paths);
    else if (/^(fn:)?(doc|collection|root)\s*\($/.test(opener)) this.#operand([0]);
    else this.#operand(union(alternatives, paths));
  }
}

/** Names match in any namespace, since the prolog is not read. */
function testOf(token: string, axis: Axis | null): NodeTest {
  if (token.endsWith(')')) {
    const kind = KIND_NAMES.findIndex((name) => token.startsWith(name));
    return { kind: kind < 0 ? null : (kind as NodeKind), uri: null, local: null };
  }
  const local = token.split(/[:}]/).at(-1)!;
  return { kind: axis === 'attribute' ? ATTRIBUTE : ELEMENT, uri: null, local: local === '*' ? null : local };
}
