/** The JavaScript side of the fast path in assembly/parsing/: it hands over pieces, and answers questions about the DTD. */
import { isUtf8 } from 'node:buffer';
import type { Dtd } from '../../../xml/dtd/dtd.js';
import { Entities } from '../../../xml/dtd/entities.js';
import { ExpansionBudget } from '../../../xml/dtd/expansion-budget.js';
import type { Prolog } from '../../../xml/dtd/prolog.js';
import { TwigError } from '../../../errors.js';
import type { RawPiece } from '../../../xml/fast-path.js';
import { DEFAULT_VALUE_WEIGHT, MAX_ATTRIBUTES, MAX_DEPTH } from '../../../xml/limits.js';
import { NO_DTD } from '../../../xml/parser/piece-parser.js';
import { Fault } from '../../../xml/place.js';
import type { EncoderModule, Name } from './encoder-module.js';

/** Under these two, no value can reach the limit on its size, so the fast path need not check that. */
const MAX_PIECE_BYTES = 128 << 20;
/** In characters. It also keeps small the work that is wasted on an entity bomb. */
const MAX_EXPANSION = 4 << 20;

export class ByteParser {
  readonly #module: EncoderModule;
  #dtd: Dtd | undefined;
  #standalone = false;
  /** Not those of the other parser, whose budget and measures must not show that this one has tried. */
  #entities: Entities | undefined;

  constructor(module: EncoderModule) {
    this.#module = module;
    module.exports.setUpFastPath(MAX_DEPTH, MAX_ATTRIBUTES);
  }

  /** As `FastPath.take`. */
  take(piece: RawPiece, prolog: Prolog, budget: ExpansionBudget, stripWhitespace: boolean): boolean {
    const { bytes, depth, first, last, opensTree } = piece;
    const startsSecondRoot = depth === 0 && !first;
    if (startsSecondRoot || piece.isMended || bytes.length > MAX_PIECE_BYTES || !isUtf8(bytes)) return false;
    const { exports } = this.#module;
    const address = exports.openInput(bytes.length) >>> 0;
    this.#module.bytes.set(bytes, address);
    if (!exports.inputIsLegal()) return false;
    if (first) for (const { start, end } of prolog.byteSpans) exports.blankInput(start, end);
    this.#useDtd(prolog);
    const allowance = Math.min(budget.remaining, MAX_EXPANSION);
    exports.allow(allowance);
    if (!exports.parse(depth, opensTree, last, stripWhitespace, prolog.includeBounds !== undefined)) return false;
    if (exports.metInclude()) piece.onInclude();
    budget.spend(allowance - exports.allowanceLeft(), 0);
    return true;
  }

  #useDtd({ dtd = NO_DTD, standalone }: Prolog): void {
    if (dtd === this.#dtd && standalone === this.#standalone) return;
    this.#dtd = dtd;
    this.#standalone = standalone;
    this.#entities = undefined;
    this.#module.exports.useDtd(dtd.attributeRules.size > 0);
  }

  lookUpEntity(entity: Name): void {
    const module = this.#module;
    this.#entities ??= new Entities(this.#dtd!, this.#standalone, new ExpansionBudget(0));
    let plain;
    try {
      plain = this.#entities.plainText(module.stringOf(entity), MAX_EXPANSION);
    } catch (error) {
      if (!(error instanceof Fault || error instanceof TwigError)) throw error;
      // They were left in the middle of a measurement. The other parser will meet the fault, and give its place.
      this.#entities = undefined;
    }
    if (plain) module.exports.defineEntity(entity, module.intern(plain.text), plain.cost);
  }

  lookUpRules(element: Name): void {
    const module = this.#module;
    const rules = this.#dtd!.attributeRules.get(module.stringOf(element));
    if (rules === undefined) return;
    const { defaults, tokenized } = rules;
    for (const [name, value] of defaults) {
      const cost = DEFAULT_VALUE_WEIGHT * (name.length + value.length);
      module.exports.addRule(module.intern(name), tokenized.has(name), module.intern(value), cost);
    }
    for (const name of tokenized) if (!defaults.has(name)) module.exports.addRule(module.intern(name), true, 0, 0);
  }
}
