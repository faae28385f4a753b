/** A request's parameters, checked. They come as JSON values from a body, or as strings from a URL. */
import { TwigError, type QueryOptions } from '../index.js';

type Limits = Pick<QueryOptions, 'signal' | 'timeout' | 'memoryBudget' | 'threads'>;

export class Parameters {
  /** What the server allows each query of this request. */
  readonly limits: Limits;
  readonly #given: Readonly<Record<string, unknown>>;
  readonly #asked = new Set<string>();

  constructor(given: Readonly<Record<string, unknown>>, limits: Limits) {
    this.#given = given;
    this.limits = limits;
  }

  #get(name: string): unknown {
    this.#asked.add(name);
    return this.#given[name];
  }

  /** Names the parameters that were given, and that the route has not asked for. Undefined if there are none. */
  warningOfUnknown(): string | undefined {
    const unknown = Object.keys(this.#given).filter((name) => !this.#asked.has(name));
    if (unknown.length === 0) return undefined;
    const names = unknown.slice(0, 10).map((name) => name.slice(0, 40).replace(/[^\w.-]/g, '?'));
    return `Ignored the unknown parameters: ${names.join(', ')}. This route has: ${[...this.#asked].join(', ') || 'none'}.`;
  }

  optionalText(name: string): string | undefined {
    return this.#get(name) === undefined ? undefined : this.text(name);
  }

  text(name: string): string {
    const value = this.#get(name);
    if (typeof value === 'string') return value;
    throw new TwigError('INVALID_ARGUMENT', `The parameter ${name} must be given, as a string.`);
  }

  flag(name: string, absent = false): boolean {
    const value = String(this.#get(name) ?? absent);
    if (value === 'true' || value === 'false') return value === 'true';
    throw new TwigError('INVALID_ARGUMENT', `The parameter ${name} must be true or false.`);
  }

  count(name: string, most: number): number | undefined {
    const value = this.#get(name);
    if (value === undefined) return undefined;
    if (/^\d+$/.test(String(value)) && Number(value) <= most) return Number(value);
    throw new TwigError('INVALID_ARGUMENT', `The parameter ${name} must be a whole number up to ${most}.`);
  }

  /** The library checks the variables and namespaces. */
  queryOptions(): QueryOptions {
    const doc = this.optionalText('doc');
    return {
      document: this.optionalText('document') ?? doc,
      ignoreNamespaces: this.flag('ignoreNamespaces'),
      xpath1: this.flag('xpath1'),
      variables: this.#get('variables') as QueryOptions['variables'],
      namespaces: this.#get('namespaces') as QueryOptions['namespaces'],
      ...this.limits,
    };
  }
}
