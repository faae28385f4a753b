/** The tokens of a DTD, read through a stack of texts: a subset, and the parameter entities included in it. */
import path from 'node:path';
import { MAX_ENTITY_DEPTH } from '../limits.js';
import { abridged, describeCharacter, FORBIDDEN_CHARACTERS, NAME } from '../names.js';
import { Fault } from '../place.js';
import type { Dtd, Entity, ExternalId } from './dtd.js';
import type { ExpansionBudget } from './expansion-budget.js';
import { readExternal, type ExternalText, type Unread } from './external.js';

export interface Frame {
  readonly text: string;
  at: number;
  /** Set if the text is that of a file, and not of an internal entity. */
  readonly file?: string;
  readonly base: string | undefined;
  /** In or under an external part, where conditional sections and references inside declarations are allowed. */
  readonly external: boolean;
  readonly entity?: string;
  /** Passed on to the external entities that are declared in this text. */
  readonly ownRoot?: string;
}

const SPACE = /[ \t\n\r]+/y;
const PARAMETER_REFERENCE = new RegExp(`%${NAME};`, 'yu');

export class DtdReader {
  readonly parameters = new Map<string, Entity>();
  /** Files looked for, found or not. */
  readonly files = new Set<string>();
  /** Counts references that could not be followed. A declaration with one cannot be judged. */
  missed = 0;
  readonly #frames: Frame[] = [];
  /** A declaration must end in the text in which it began, so frames up to this many are not left by `space`. */
  #floor = 0;
  readonly #dtd: Dtd;
  readonly #budget: ExpansionBudget;
  readonly #standalone: boolean;
  readonly #externals = new Map<Entity, ExternalText | undefined>();

  constructor(dtd: Dtd, budget: ExpansionBudget, standalone: boolean) {
    this.#dtd = dtd;
    this.#budget = budget;
    this.#standalone = standalone;
  }

  get frame(): Frame {
    return this.#frames[this.#frames.length - 1];
  }

  /** The innermost frame that has a place to show. */
  get fileFrame(): Frame {
    return this.#frames.findLast((frame) => frame.file !== undefined)!;
  }

  get atEnd(): boolean {
    return this.frame.at >= this.frame.text.length;
  }

  /** Runs `read` on `frame` as a text that must be complete in itself. After a throw, the frames show the place. */
  within<Result>(frame: Frame, read: () => Result): Result {
    const floor = this.#floor;
    this.#floor = this.#frames.push(frame);
    const result = read();
    this.returnTo(frame);
    this.#frames.pop();
    this.#floor = floor;
    return result;
  }

  /** Abandons whatever was included after `frame`. */
  returnTo(frame: Frame): void {
    this.#floor = this.#frames.length = this.#frames.indexOf(frame) + 1;
  }

  fault(problem: string): Fault {
    return new Fault(this.fileFrame.at, problem);
  }

  take(token: string): boolean {
    const { frame } = this;
    if (!frame.text.startsWith(token, frame.at)) return false;
    frame.at += token.length;
    return true;
  }

  /** `pattern` is sticky. */
  match(pattern: RegExp): string | undefined {
    const { frame } = this;
    pattern.lastIndex = frame.at;
    const token = pattern.exec(frame.text)?.[0];
    if (token) frame.at += token.length;
    return token;
  }

  expect(token: string | RegExp, description = `"${String(token)}"`): string {
    const found = typeof token === 'string' ? this.take(token) && token : this.match(token);
    if (!found) throw this.fault(`Expected ${description}.`);
    return found;
  }

  /** The content of a quoted literal, if one is next. */
  literal(): string | undefined {
    const { text, at } = this.frame;
    if (text[at] !== '"' && text[at] !== "'") return undefined;
    const end = text.indexOf(text[at], at + 1);
    if (end < 0) throw this.fault('This quote is never closed.');
    this.checkCharacters(at, end);
    this.frame.at = end + 1;
    return text.slice(at + 1, end);
  }

  /** Checks a stretch of the current text. */
  checkCharacters(start: number, end: number): void {
    const { frame } = this;
    const at = frame.text.slice(start, end).search(FORBIDDEN_CHARACTERS);
    if (at < 0) return;
    frame.at = start + at;
    throw this.fault(`XML forbids the character ${describeCharacter(frame.text.charCodeAt(frame.at))}.`);
  }

  /** Skips space, and follows no reference. */
  plainSpace(): boolean {
    return this.match(SPACE) !== undefined;
  }

  /** Skips space inside a declaration. Both ends of a parameter entity count as space (section 4.4.8). */
  space(): boolean {
    for (let skipped = false; ; skipped = true) {
      if (this.plainSpace()) continue;
      if (this.atEnd && this.#frames.length > this.#floor) {
        this.#frames.pop();
        continue;
      }
      const name = this.reference();
      if (name === undefined) return skipped;
      const frame = this.openInDeclaration(name);
      if (frame) this.#frames.push(frame);
    }
  }

  expectSpace(): void {
    if (!this.space()) throw this.fault('Expected a space.');
  }

  /** The name in a parameter-entity reference, if one is next. */
  reference(): string | undefined {
    return this.match(PARAMETER_REFERENCE)?.slice(1, -1);
  }

  openInDeclaration(name: string): Frame | undefined {
    if (this.frame.external) return this.open(name);
    throw this.fault(`In the internal subset, %${abridged(name)}; may only stand between declarations.`);
  }

  /** The frame for a parameter entity, unless it is undeclared or cannot be read. */
  open(name: string): Frame | undefined {
    const { at } = this.fileFrame;
    const subject = `The parameter entity %${abridged(name)};`;
    const entity = this.parameters.get(name);
    this.#dtd.hasParameterReferences = true;
    if (!entity) {
      if (this.#standalone && !this.frame.external) throw this.fault(`${subject} is not declared.`);
      return this.#miss(`${subject} is not declared.`);
    }
    if (this.#frames.some((frame) => frame.entity === name)) throw this.fault(`${subject} refers to itself.`);
    if (this.#frames.length > MAX_ENTITY_DEPTH) throw Fault.limit(at, 'entityDepth');
    const { source } = entity;
    const { base, external } = this.frame;
    if (typeof source === 'string') {
      this.#budget.spend(source.length, at);
      return { text: source, at: 0, base, external, entity: name };
    }
    if (!this.#externals.has(entity)) this.#externals.set(entity, this.fetch(source));
    const part = this.#externals.get(entity);
    if (!part) return this.#miss();
    this.#budget.spend(part.text.length, at);
    return externalFrame(part, source.ownRoot, name);
  }

  /** Reads an external part, or notes why not. */
  fetch(id: ExternalId, part: ExternalText | Unread = readExternal(id, this.#dtd.roots)): ExternalText | undefined {
    this.#dtd.hasExternalParts = true;
    const known = part.file !== undefined && this.files.has(part.file);
    if (part.file !== undefined) this.files.add(part.file);
    if (!('text' in part)) return this.#miss(`The DTD "${abridged(id.systemId)}" ${part.reason}`);
    this.#budget.earnFile(part.file, part.text.length);
    if (!known) this.#dtd.size += part.text.length;
    return part;
  }

  #miss(sentence?: string): undefined {
    this.missed++;
    this.#dtd.unread ??= sentence;
    return undefined;
  }
}

export function externalFrame({ file, text, start }: ExternalText, ownRoot?: string, entity?: string): Frame {
  return { text, at: start, file, base: path.dirname(file), external: true, entity, ownRoot };
}
