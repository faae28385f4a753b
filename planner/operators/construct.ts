/** Constructors with a static name. One whose elements are only printed builds no trees (XMLize). */
import type { Task } from '../../reconstruct/sink.js';
import type { Column, StartTags, Vector } from '../../reconstruct/vector.js';
import { ATTRIBUTE, NAMESPACE } from '../../xml/node-kind.js';
import { Atomic, xsString } from '../../xquery/model/item.js';
import { XNode } from '../../xquery/model/node.js';
import { constructAttribute, constructElement } from '../../xquery/trees/construct.js';
import type { PlanOf } from '../algebra/plan.js';
import { isFresh } from '../algebra/translate-constructors.js';
import { singleColumn, trim } from '../batches/column.js';
import type { Frame } from '../batches/frame.js';
import { itemVector, stringVector } from '../batches/vectors.js';
import { admitCopies } from './copies.js';
import { evaluateAll } from './evaluate.js';
import { joinedStrings } from './values/atomize.js';
import { mapRows } from './values/calls.js';

export function* constructElements(plan: PlanOf<'element'>, frame: Frame): Task<Column> {
  const { run } = frame;
  if (!plan.printed || !run.printer) {
    const fresh = plan.inputs.map(isFresh);
    const parts = yield* evaluateAll(plan.inputs, frame);
    admitCopies(frame, parts);
    return mapRows(frame, parts, (row) => [constructElement(plan.name, plan.declarations, row, run.module, fresh)]);
  }
  const tags = yield* startTags(plan, frame);
  const parts = yield* evaluateAll(plan.inputs.slice(tags.attributes.length), frame);
  const content = parts.map((part) => trim(part, frame));
  if (content.every(({ vector }) => isPlainContent(frame, vector))) {
    const { name, namespaces, attributes } = tags;
    return singleColumn({ kind: 'elements', length: frame.rows, name, namespaces, attributes, content });
  }
  admitCopies(frame, content);
  const attributes = tags.attributes.map(({ name, values }) => attributeNodes(name, values));
  return mapRows(frame, [...attributes, ...content], (row) => [
    constructElement(plan.name, plan.declarations, row, run.module),
  ]);
}

/** For a printed element, whose attribute constructors come first. */
export function* startTags(plan: PlanOf<'element'>, frame: Frame): Task<StartTags> {
  const constructors = plan.inputs.filter((input): input is PlanOf<'attribute'> => input.kind === 'attribute');
  // An empty element of the same constructor shows the names and namespaces after their fix-up.
  const sample = frame.run.top.cache(plan, () => {
    const blank = constructors.map(({ name }) => constructAttribute(name, []));
    const element = constructElement(plan.name, plan.declarations, [blank], frame.run.module);
    return {
      name: element.name()!,
      namespaces: element.namespaces(),
      names: element.attributes().map((each) => each.name()!),
    };
  });
  const attributes: StartTags['attributes'][number][] = [];
  for (const [index, { inputs }] of constructors.entries()) {
    attributes.push({ name: sample.names[index], values: attributeValues(frame, yield* evaluateAll(inputs, frame)) });
  }
  return { name: sample.name, namespaces: sample.namespaces, attributes };
}

function attributeValues(frame: Frame, parts: readonly Column[]): readonly string[] {
  const [first = new Array<string>(frame.rows).fill(''), ...others] = parts.map((part) =>
    joinedStrings(frame, part, ' '),
  );
  return others.reduce((values, more) => values.map((value, row) => value + more[row]), first);
}

function attributeNodes(name: PlanOf<'attribute'>['name'], values: readonly string[]): Column {
  return singleColumn(itemVector(values.map((value) => constructAttribute(name, [[xsString(value)]]))));
}

export function constructAttributes(frame: Frame, { name }: PlanOf<'attribute'>, parts: readonly Column[]): Column {
  if (frame.run.kernels) parts = [singleColumn(stringVector('strings', attributeValues(frame, parts)))];
  return mapRows(frame, parts, (row) => [constructAttribute(name, row)]);
}

function isPlainContent(frame: Frame, vector: Vector): boolean {
  if (vector.kind === 'mixed') return vector.parts.every((part) => isPlainContent(frame, part));
  if (vector.kind === 'items') {
    return vector.values.every(
      (item) => item instanceof Atomic || (item instanceof XNode && item.kind !== ATTRIBUTE && item.kind !== NAMESPACE),
    );
  }
  if (vector.kind !== 'nodes') return true;
  const { kind } = frame.run.summary;
  for (let i = 0; i < vector.length; i++) if (kind[vector.paths[i]] === ATTRIBUTE) return false;
  return true;
}
