/**
 * Element constructors. One whose elements are only printed builds no trees (XMLize): a batch of them is a vector of
 * start tags and columns of content, and a single one goes to the printer piece by piece.
 */
import { singleColumn, trim } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { sequenceAt } from '../../../vectors/items.js';
import { itemVector } from '../../../vectors/reshape.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import type { QName } from '../../../xml/handler.js';
import { XML_NAMESPACE } from '../../../xml/names.js';
import { xsString, type Sequence } from '../../../xquery/model/item.js';
import type { XNode } from '../../../xquery/model/node.js';
import { moduleAt } from '../../../xquery/syntax/module.js';
import { checkElementName, constructAttribute, constructElement } from '../../../xquery/trees/construct.js';
import type { Physical, PhysicalOf } from '../../physical/plan.js';
import { evaluateAll, type Builder, type Consumer, type Operator } from '../operator.js';
import { isPlainContent, type Printer } from '../printer.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import { NOTHING, sequenceOfValue, type Value } from '../rows/value.js';
import { admitCopies } from '../values/copies.js';
import { StrictOperator } from '../values/strict.js';
import { attributeValues, operandsOfName, takeName } from './attribute.js';

type Element = PhysicalOf<'element'>;

/** Whether nobody else holds the elements that the plan gives, so that a constructor may adopt them. */
function isFresh(plan: Physical): boolean {
  if (plan.kind === 'flwor') return isFresh(plan.result);
  if (plan.kind === 'sequence') return plan.items.every(isFresh);
  if (plan.kind === 'if') return isFresh(plan.otherwise) && plan.branches.every(({ result }) => isFresh(result));
  return plan.kind === 'element' || plan.kind === 'attribute';
}

/** An attribute whose name is known, and whose value is used as it is. That of `xml:id` is normalised. */
function isPlainAttribute(plan: Physical): plan is PhysicalOf<'attribute'> & { name: { kind: 'static' } } {
  return (
    plan.kind === 'attribute' &&
    plan.name.kind === 'static' &&
    !(plan.name.name.uri === XML_NAMESPACE && plan.name.name.local === 'id')
  );
}

export class ElementOperator extends StrictOperator<Element> {
  readonly #names = operandsOfName(this.plan.name).length;
  readonly #module = moduleAt(this.run.module, this.plan.at);
  readonly #fresh = this.plan.content.map(isFresh);
  readonly #printer = this.plan.printed ? this.builder.printer : null;
  #leading: { readonly name: QName; readonly parts: readonly Operator[] }[] | null = null;
  #sample: XNode | null = null;

  constructor(plan: Element, builder: Builder) {
    super(plan, builder, operandsOfName(plan.name).concat(plan.content));
  }

  protected onSequences(operands: Sequence[]): Sequence {
    const { name, declarations } = this.plan;
    return [constructElement(takeName(name, 'element', operands), declarations, operands, this.#module, this.#fresh)];
  }

  protected override onColumns(frame: Frame, operands: readonly Column[]): Column {
    admitCopies(this.run, frame, operands);
    return super.onColumns(frame, operands);
  }

  /** The plain attributes that the content begins with. */
  #leadingAttributes(): { readonly name: QName; readonly parts: readonly Operator[] }[] {
    if (this.#leading) return this.#leading;
    this.#leading = [];
    for (const each of this.plan.content) {
      if (!isPlainAttribute(each)) break;
      this.#leading.push({ name: each.name.name, parts: each.parts.map((operand) => this.builder.build(operand)) });
    }
    return this.#leading;
  }

  override *evaluate(frame: Frame): Task<Column> {
    const { run } = this;
    const { name, declarations, at, content: written } = this.plan;
    if (!this.#printer || name.kind === 'computed') return yield* super.evaluate(frame);
    const leading = this.#leadingAttributes();
    const values: (readonly string[])[] = [];
    for (const [i, { parts }] of leading.entries()) {
      const columns = yield* evaluateAll(parts, frame);
      run.at = written[i].at;
      values.push(attributeValues(run, frame, columns));
      const activity = run.activityOf(written[i]);
      if (activity) activity.rows += frame.rows;
    }
    const content = (yield* evaluateAll(this.operands.slice(leading.length), frame)).map((column) =>
      trim(column, frame),
    );
    run.at = at;
    if (!content.every(({ vector }) => isPlainContent(run, vector))) {
      run.noteFallback(this.plan, 'the content had attributes or arrays, so trees were built');
      const attributes = values.map((all, i) =>
        singleColumn(itemVector(all.map((value) => constructAttribute(leading[i].name, [[xsString(value)]])))),
      );
      return this.onColumns(frame, attributes.concat(content));
    }
    // An empty element of the same constructor shows the names and namespaces after their fix-up.
    const sample = (this.#sample ??= constructElement(
      name.name,
      declarations,
      [leading.map((each) => constructAttribute(each.name, []))],
      this.#module,
    ));
    const attributes = sample.attributes().map((attribute, i) => ({ name: attribute.name()!, values: values[i] }));
    return singleColumn({
      kind: 'elements',
      length: frame.rows,
      name: sample.name()!,
      namespaces: sample.namespaces(),
      attributes,
      content,
    });
  }

  #open(printer: Printer, names: Sequence[]): void {
    const { name, declarations, at } = this.plan;
    this.run.at = at;
    printer.open(checkElementName(takeName(name, 'element', names)), declarations, at);
  }

  override *stream(frame: Frame, consume: Consumer): Task<boolean> {
    const printer = this.#printer;
    if (!printer) return yield* super.stream(frame, consume);
    const names = yield* evaluateAll(this.operands.slice(0, this.#names), frame);
    this.#open(
      printer,
      names.map((column) => sequenceAt(this.run.snapshot, column, 0)),
    );
    for (const operand of this.operands.slice(this.#names)) {
      yield* operand.stream(frame, (items) => printer.write(items));
      printer.endPart();
    }
    const activity = this.run.activityOf(this.plan);
    if (activity) activity.rows++;
    if (printer.close()) yield;
    return false;
  }

  override emit(row: Row): Outcome {
    if (!this.#printer) return super.emit(row);
    const name = this.#names === 0 ? NOTHING : this.operands[0].value(row);
    return name === null ? this.run.machine.later(this, this.#emitNamed, row, null) : this.#emitNamed(name, row);
  }

  #emitNamed(name: Value, row: Row): Outcome {
    this.#open(this.#printer!, this.#names === 0 ? [] : [sequenceOfValue(this.run.snapshot, name)]);
    return this.#emitFrom(NOTHING, row, this.#names);
  }

  #emitFrom(_: Value, row: Row, index: number): Outcome {
    const printer = this.#printer!;
    const { machine } = this.run;
    for (; index < this.operands.length; index++) {
      printer.endPart();
      if (this.operands[index].emit(row) === null) return machine.later(this, this.#emitFrom, row, index + 1);
    }
    return printer.close() ? machine.defer(() => NOTHING, true) : NOTHING;
  }
}
