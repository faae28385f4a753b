/**
 * The fast path: from the bytes of a piece to nodes, with no strings. It makes every check of well-formedness, but
 * gives no reasons. At the first thing that is wrong or unusual it takes back what it has added and declines, and `sax`
 * reads the piece. So it must never accept what `sax` refuses, and must build the same nodes from what both accept.
 */
import { BANG, byteAt, equalBytes, GREATER_THAN, LESS_THAN } from '../../../../../xml/assembly/bytes';
import { QUESTION_MARK, SLASH } from '../../../../../xml/assembly/bytes';
import { allocate } from '../../../../../xml/assembly/memory';
import { EMPTY, internAscii, Name } from '../names';
import { endNode, openAncestor, openCount, restore, save, startElement, values } from '../tree';
import { addAttributeNodes, applyRules, attributeCount, beginAttributes } from './attributes';
import { bindNamespaces, internedValueOf, readAttribute } from './attributes';
import { readComment, readInstruction, readText, startsCdata } from './character-data';
import { hasRules } from './dtd';
import { DECLINED, input, prepareInput, skipSpace } from './input';
import { bindingsMark, setUpNamespaces, unbindTo, xincludeNamespace } from './namespaces';
import { readName } from './qualified-names';
import { setUpReferences } from './references';

/** What a start tag stands for. */
enum Tag {
  NewElement,
  /** An element that began in an earlier segment. */
  Ancestor,
  /** An element that an earlier piece of this segment has left open. */
  OpenAlready,
}

@unmanaged
class OpenElement {
  name: Name = EMPTY;
  outerBindings: usize = 0;
  /** Text in it that is all whitespace is dropped. */
  strips: bool = false;
}

/** Of `OpenElement`, by depth. Entry 0 stands for the document. */
let stack: usize = 0;
const ENTRY_BYTES: usize = 12;
let depth = 0;
let maxDepth = 0;
let maxAttributes = 0;
/** Elements of XInclude are left to the other parser if they are to be expanded, and are otherwise noted. */
let expandsIncludes: bool = false;
let includeMet = false;
let includeName = EMPTY;
let xmlSpace = EMPTY;
let preserveSpace = EMPTY;
let defaultSpace = EMPTY;

export function setUpParser(depthLimit: i32, attributeLimit: i32): void {
  maxDepth = depthLimit;
  maxAttributes = attributeLimit;
  stack = allocate(<usize>(maxDepth + 1) * ENTRY_BYTES);
  includeName = internAscii('include');
  xmlSpace = internAscii('xml:space');
  preserveSpace = internAscii('preserve');
  defaultSpace = internAscii('default');
  setUpNamespaces();
  setUpReferences();
}

/** Whether the piece that was parsed last has an `xi:include`. */
export function metInclude(): bool {
  return includeMet;
}

function openAt(level: i32): OpenElement {
  return changetype<OpenElement>(stack + <usize>level * ENTRY_BYTES);
}

/**
 * Parses the input, which begins with the start tags of `ancestors` open elements. `opensTree` says that the segment
 * does not know them yet, and `last` that the document ends here.
 */
export function parsePiece(ancestors: i32, opensTree: bool, last: bool, stripWhitespace: bool, xinclude: bool): bool {
  expandsIncludes = xinclude;
  includeMet = false;
  if (openCount() != (opensTree ? 1 : 1 + ancestors)) return false;
  prepareInput();
  save();
  values.reserve(input.length);
  unbindTo(0);
  depth = 0;
  openAt(0).strips = stripWhitespace;
  let at = input.start;
  for (let i = 0; i < ancestors && at != DECLINED; i++) {
    at = readStartTag(at, opensTree ? Tag.Ancestor : Tag.OpenAlready);
  }
  if (ancestors == 0) at = readOutsideRoot(at);
  if (ancestors == 0 && at != DECLINED) at = readStartTag(at, Tag.NewElement);
  while (at != DECLINED && at < input.end && depth > 0) at = readContent(at);
  if (at != DECLINED && depth == 0) at = readOutsideRoot(at);
  if (at == input.end && last == (depth == 0)) return true;
  restore();
  return false;
}

/** Reads space, comments and instructions. Returns the place of the next other `<`. */
function readOutsideRoot(at: usize): usize {
  while (at != DECLINED) {
    at = skipSpace(at);
    if (byteAt(at) != LESS_THAN) return DECLINED;
    if (byteAt(at + 1) == BANG) at = readComment(at);
    else if (byteAt(at + 1) == QUESTION_MARK) at = readInstruction(at);
    else break;
  }
  return at;
}

/** Reads any text at `at`, and the markup after it. */
function readContent(at: usize): usize {
  if (byteAt(at) != LESS_THAN || startsCdata(at)) {
    at = readText(at, openAt(depth).strips);
    if (at == DECLINED || at == input.end) return at;
  }
  const next = byteAt(at + 1);
  if (next == SLASH) return readEndTag(at);
  if (next == BANG) return readComment(at);
  if (next == QUESTION_MARK) return readInstruction(at);
  return readStartTag(at, Tag.NewElement);
}

function readStartTag(at: usize, tag: Tag): usize {
  const name = readName(at + 1);
  if (name == null || depth == maxDepth) return DECLINED;
  at += 1 + name.length;
  beginAttributes();
  while (byteAt(at) != GREATER_THAN) {
    const next = skipSpace(at);
    if (byteAt(next) == GREATER_THAN || byteAt(next) == SLASH) {
      at = next;
      break;
    }
    at = next > at && attributeCount() < maxAttributes ? readAttribute(next) : DECLINED;
    if (at == DECLINED) return DECLINED;
  }
  if (!openElement(name, tag)) return DECLINED;
  if (byteAt(at) == GREATER_THAN) return at + 1;
  if (byteAt(at + 1) != GREATER_THAN || tag != Tag.NewElement) return DECLINED;
  closeElement();
  return at + 2;
}

function openElement(name: Name, tag: Tag): bool {
  const element = openAt(depth + 1);
  element.name = name;
  element.outerBindings = bindingsMark();
  element.strips = openAt(depth++).strips;
  if (hasRules && !(applyRules(name) && attributeCount() <= maxAttributes)) return false;
  const hasAttributes = attributeCount() > 0;
  if (hasAttributes && !(bindNamespaces() && applyXmlSpace(element))) return false;
  const prefix = name.prefix!;
  const uri = prefix.uri;
  if (uri == null) return false;
  if (uri == xincludeNamespace) {
    if (expandsIncludes) return false;
    if (tag == Tag.NewElement && name.local! == includeName) includeMet = true;
  }
  if (tag == Tag.Ancestor) openAncestor(uri, name.local!);
  if (tag != Tag.NewElement) return true;
  startElement(uri, name.local!, prefix);
  return !hasAttributes || addAttributeNodes();
}

function applyXmlSpace(element: OpenElement): bool {
  const value = openAt(0).strips ? internedValueOf(xmlSpace) : null;
  if (value == null) return true;
  element.strips = value == defaultSpace;
  return value == defaultSpace || value == preserveSpace;
}

function readEndTag(at: usize): usize {
  const name = openAt(depth).name;
  const nameEnd = at + 2 + name.length;
  if (nameEnd >= input.end || !equalBytes(at + 2, name.bytes, name.length)) return DECLINED;
  at = skipSpace(nameEnd);
  if (byteAt(at) != GREATER_THAN) return DECLINED;
  closeElement();
  return at + 1;
}

function closeElement(): void {
  unbindTo(openAt(depth--).outerBindings);
  endNode();
}
