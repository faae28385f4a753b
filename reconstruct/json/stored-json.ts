/**
 * Prints stored nodes as JSON. An object groups a node's children by name, and that is how they are stored: the
 * children on one path are one run of its sequence. So each member is two seeks, and nothing needs to be sorted.
 */
import type { Snapshot } from '../../store/read/snapshot.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/node-kind.js';
import { JSON_STRING } from '../bytes/escapes.js';
import { PathReaders, type PathReader } from '../gather/path-reader.js';
import { typedJson } from '../values/value-type.js';
import type { ElementFacts, JsonStyle } from './json-style.js';
import { CLOSE_ARRAY, CLOSE_OBJECT, OPEN_ARRAY, OPEN_OBJECT, QUOTE, type JsonSyntax } from './json-syntax.js';
import { PathShapes, type PathShape } from './path-shapes.js';

const MEMBER_ORDER = [ATTRIBUTE, TEXT, ELEMENT];

/** The node of a path that is being printed. At most one is open at a time, so each path needs just one frame. */
class Frame {
  readonly shape: PathShape;
  /** Null until they are needed, which with a plain style is never. */
  facts: ElementFacts | null = null;
  ordinal = 0;
  pre = 0;
  end = 0;
  /** The child paths as the reader gave them, and those that make members, in the order of printing. */
  children: readonly PathReader[] = [];
  members: PathReader[] = [];
  member = 0;
  /** What is left of the current member's run, and the byte that ends it. */
  next = 0;
  stop = 0;
  closer = 0;

  constructor(shape: PathShape) {
    this.shape = shape;
  }
}

export class StoredJson {
  readonly #syntax: JsonSyntax;
  readonly #style: JsonStyle;
  readonly #readers: PathReaders;
  readonly #shapes: PathShapes;
  /** By reader id. */
  readonly #frames: Frame[] = [];
  readonly #open: Frame[] = [];

  constructor(syntax: JsonSyntax, snapshot: Snapshot, style: JsonStyle) {
    this.#syntax = syntax;
    this.#style = style;
    this.#readers = new PathReaders(snapshot);
    this.#shapes = PathShapes.of(snapshot.summary);
  }

  /** Pauses as a `VectorPrinter` does. */
  print(path: number, ordinal: number): boolean {
    const syntax = this.#syntax;
    const { output } = syntax;
    const open = this.#open;
    if (open.length === 0) this.#startValue(this.#readers.of(path), ordinal);
    while (open.length > 0) {
      if (output.due) return false;
      const frame = open[open.length - 1];
      if (frame.next === frame.stop) {
        this.#nextMember(frame);
      } else if (frame.closer === QUOTE) {
        frame.members[frame.member].writeValue(output, frame.next++, JSON_STRING, false);
      } else {
        if (frame.closer === CLOSE_ARRAY) syntax.member();
        this.#startValue(frame.members[frame.member], frame.next++);
      }
    }
    return true;
  }

  #frameOf(reader: PathReader): Frame {
    const frames = this.#frames;
    while (frames.length <= reader.id)
      frames.push(new Frame(this.#shapes.shape(this.#readers.all[frames.length].path)));
    return frames[reader.id];
  }

  /** Prints a string whole, or opens an object. */
  #startValue(reader: PathReader, ordinal: number): void {
    const frame = this.#frameOf(reader);
    if (!this.#style.isPlain) {
      const { snapshot } = this.#readers;
      frame.facts ??= this.#style.factsOf(snapshot, reader.path);
      const whole = this.#style.whole(snapshot.node(reader.path, ordinal), frame.facts);
      if (whole !== null) return this.#syntax.output.string(whole);
    }
    if (!frame.shape.object) return this.#printString(reader, ordinal);
    frame.ordinal = ordinal;
    frame.pre = reader.cursor.pre(ordinal);
    frame.end = reader.cursor.end(ordinal);
    const children = reader.children(frame.pre, frame.end);
    if (children !== frame.children) {
      frame.children = children;
      frame.members = MEMBER_ORDER.flatMap((kind) => children.filter((child) => child.kind === kind));
    }
    frame.member = -1;
    this.#open.push(frame);
    this.#syntax.open(OPEN_OBJECT);
  }

  #printString(reader: PathReader, ordinal: number): void {
    const { output } = this.#syntax;
    output.byte(QUOTE);
    if (reader.leaf) reader.writeLeafText(output, ordinal, JSON_STRING, false);
    else if (reader.kind === ELEMENT) output.string(reader.string(ordinal), JSON_STRING);
    else reader.writeValue(output, ordinal, JSON_STRING, false);
    output.byte(QUOTE);
  }

  #hasChildElement({ members, pre, end }: Frame): boolean {
    return members.some(({ kind, cursor }) => kind === ELEMENT && cursor.seek(pre) < cursor.seek(end));
  }

  /** Ends the current member, and starts the next that the node has, or else ends the object. */
  #nextMember(frame: Frame): void {
    const syntax = this.#syntax;
    if (frame.closer === QUOTE) syntax.output.byte(QUOTE);
    else if (frame.closer === CLOSE_ARRAY) syntax.close(CLOSE_ARRAY);
    frame.closer = 0;
    while (++frame.member < frame.members.length) {
      const child = frame.members[frame.member];
      const from = child.parallel ? frame.ordinal : child.cursor.seek(frame.pre);
      const to = child.parallel ? from + 1 : child.cursor.seek(frame.end);
      if (from === to || (child.kind === TEXT && frame.shape.hasElements && child.isBlank(from, to))) continue;
      const { key, repeats } = this.#frameOf(child).shape;
      syntax.key(key);
      if (child.kind === TEXT && this.#style.types && !frame.shape.hasElements) {
        syntax.output.string(typedJson(child.parent!.string(frame.ordinal), frame.facts!.type));
        continue;
      }
      frame.next = from;
      frame.stop = to;
      if (child.kind === TEXT) {
        if (frame.shape.hasElements && this.#hasChildElement(frame)) this.#style.tally.split++;
        syntax.output.byte(QUOTE);
        frame.closer = QUOTE;
      } else if (repeats) {
        syntax.open(OPEN_ARRAY);
        frame.closer = CLOSE_ARRAY;
      }
      return;
    }
    syntax.close(CLOSE_OBJECT);
    this.#open.pop();
  }
}
