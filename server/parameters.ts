/** A request's parameters, checked. They come as JSON values from a body, or as strings from a URL. */
import { TwigError, type QueryOptions } from '../index.js';

type Limits = Pick<QueryOptions, 'signal' | 'timeout'>;

export class Parameters {
  readonly #given: Readonly<Record<string, unknown>>;
  readonly #limits: Limits;

  constructor(given: Readonly<Record<string, unknown>>, limits: Limits) {
    this.#given = given;
    this.#limits = limits;
  }

  optionalText(name: string): string | undefined {
    return this.#given[name] === undefined ? undefined : this.text(name);
  }

  text(name: string): string {
    const value = this.#given[name];
    if (typeof value === 'string') return value;
    throw new TwigError('INVALID_ARGUMENT', `The parameter ${name} must be given, as a string.`);
  }

  flag(name: string): boolean {
    const value = String(this.#given[name] ?? false);
    if (value === 'true' || value === 'false') return value === 'true';
    throw new TwigError('INVALID_ARGUMENT', `The parameter ${name} must be true or false.`);
  }

  count(name: string, most: number): number | undefined {
    const value = this.#given[name];
    if (value === undefined) return undefined;
    if (/^\d+$/.test(String(value)) && Number(value) <= most) return Number(value);
    throw new TwigError('INVALID_ARGUMENT', `The parameter ${name} must be a whole number up to ${most}.`);
  }

  /** The library checks the variables and namespaces. */
  queryOptions(): QueryOptions {
    const { variables, namespaces } = this.#given as QueryOptions;
    return {
      document: this.optionalText('document'),
      ignoreNamespaces: this.flag('ignoreNamespaces'),
      xpath1: this.flag('xpath1'),
      variables,
      namespaces,
      ...this.#limits,
    };
  }
}
