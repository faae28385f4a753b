/** How the xhtml and html methods differ from the xml method (Serialization 3.1, sections 6 and 7). */
import { TwigError } from '../../../errors.js';
import type { QName } from '../../../xml/handler.js';
import { replaceMatches } from '../../model/string-builder.js';
import { lexicalQName, quoted } from '../../types/lexical.js';
import {
  BLOCK,
  BOOLEAN_ATTRIBUTE,
  FORMATTED,
  holdsUri,
  isVoid,
  RAW_TEXT,
  UNPREFIXED_NAMESPACES,
  XHTML_NAMESPACE,
} from './html-vocabulary.js';
import { invalidParameter, type SerializationParameters } from '../parameters.js';
import { XmlDialect, type Attribute, type Tag, type TextMode } from './xml-dialect.js';

const plainAttribute = (local: string, value: string): Attribute => ({ name: { uri: '', prefix: '', local }, value });

const isContentType = ({ name, value }: Attribute): boolean =>
  name.local.toLowerCase() === 'http-equiv' && value.trim().toLowerCase() === 'content-type';

const escapeUri = (uri: string): string => replaceMatches(uri.normalize('NFC'), /[^ -~]/gu, encodeURIComponent);

export class XhtmlDialect extends XmlDialect {
  protected readonly isHtml5: boolean;
  /** The namespace of HTML's elements before version 5, which takes both. */
  protected readonly ownNamespace: string = XHTML_NAMESPACE;

  constructor(parameters: SerializationParameters, version = parameters['html-version'] ?? 5) {
    super(parameters);
    if (!(version >= 1 && version <= 5))
      throw invalidParameter('html-version', 'from 1.0 to 5.0', String(version), 'SESU0013');
    this.isHtml5 = version === 5;
  }

  /** In lower case. Empty if the element is not one of HTML. */
  protected htmlName({ uri, local }: QName): string {
    const isHtml = uri === this.ownNamespace || (this.isHtml5 && (uri === '' || uri === XHTML_NAMESPACE));
    return isHtml ? local.toLowerCase() : '';
  }

  override doctype(root: QName): string {
    return super.doctype(root) || (this.isHtml5 && this.htmlName(root) === 'html' ? `<!DOCTYPE ${root.local}>` : '');
  }

  #namesContentTypeIn(element: QName | null): boolean {
    return element !== null && this.htmlName(element) === 'head' && this.parameters['include-content-type'] !== false;
  }

  override rewrite(tag: Tag, parent: QName | null): Tag | null {
    const { name, namespaces, attributes } = tag;
    if (this.#namesContentTypeIn(parent) && this.htmlName(name) === 'meta' && attributes.some(isContentType))
      return null;
    if (!this.isHtml5) return tag;
    return {
      name: UNPREFIXED_NAMESPACES.includes(name.uri) ? { ...name, prefix: '' } : name,
      namespaces: namespaces.filter(([prefix, uri]) => prefix === '' || !UNPREFIXED_NAMESPACES.includes(uri)),
      attributes,
    };
  }

  override firstChild(element: QName): Tag | null {
    if (!this.#namesContentTypeIn(element)) return null;
    const type = `${this.parameters['media-type'] ?? 'text/html'}; charset=${this.characters.encodingName}`;
    const attributes = [plainAttribute('http-equiv', 'Content-Type'), plainAttribute('content', type)];
    return { name: { ...element, local: 'meta' }, namespaces: [], attributes };
  }

  override attribute(element: QName, attribute: Attribute, mode: TextMode): string {
    const { name, value } = attribute;
    const owner = name.uri === '' && this.parameters['escape-uri-attributes'] !== false ? this.htmlName(element) : '';
    if (!owner || !holdsUri(owner, name.local.toLowerCase())) return super.attribute(element, attribute, mode);
    return ` ${this.name(name)}="${this.escapeAttribute(escapeUri(value))}"`;
  }

  override emptyEnd(element: QName): string {
    return isVoid(this.htmlName(element), this.isHtml5) ? ' />' : `>${this.endTag(element)}`;
  }

  override isInline(element: QName, parent: QName | null): boolean {
    return !BLOCK.test(this.htmlName(element)) && !(parent && this.htmlName(parent) === 'head');
  }

  override keepsLayout(element: QName): boolean {
    const name = this.htmlName(element);
    if (FORMATTED.test(name) || super.keepsLayout(element)) return true;
    const spellings = [`q{}${name}`, `q{${XHTML_NAMESPACE}}${name}`];
    return name !== '' && [...this.unindented].some((each) => spellings.includes(each.toLowerCase()));
  }
}

export class HtmlDialect extends XhtmlDialect {
  protected override readonly ownNamespace = '';

  constructor(parameters: SerializationParameters) {
    super(parameters, parameters['html-version'] ?? Number(parameters.version ?? 5));
  }

  override declaration(): string {
    return '';
  }

  override needsDocument(): boolean {
    return false;
  }

  override doctype(root: QName): string {
    const { 'doctype-public': publicId, 'doctype-system': systemId } = this.parameters;
    return publicId || systemId
      ? this.externalDoctype('html')
      : super.doctype({ ...root, local: root.local.toLowerCase() });
  }

  override attribute(element: QName, attribute: Attribute, mode: TextMode): string {
    const { name, value } = attribute;
    if (mode === 'raw') return ` ${this.name(name)}="${this.text(value, mode)}"`;
    if (!this.htmlName(element)) return super.attribute(element, attribute, mode);
    const local = lexicalQName(name).toLowerCase();
    if (BOOLEAN_ATTRIBUTE.test(local) && value.toLowerCase() === local) return ` ${name.local}`;
    // HTML leaves "<" and "&{" as they are.
    return replaceMatches(super.attribute(element, attribute, mode), /&lt;|&amp;\{/g, (match) =>
      match === '&lt;' ? '<' : '&{',
    );
  }

  override emptyEnd(element: QName): string {
    return this.htmlName(element) ? `>${this.endTag(element)}` : '/>';
  }

  override endTag(element: QName): string {
    return isVoid(this.htmlName(element), this.isHtml5) ? '' : super.endTag(element);
  }

  override textMode(element: QName): TextMode {
    const name = this.htmlName(element);
    if (!name) return super.textMode(element);
    return RAW_TEXT.test(name) ? 'raw' : 'escaped';
  }

  override instruction(target: string, value: string): string {
    if (!value.includes('>')) return `${super.instruction(target, value).slice(0, -2)}>`;
    throw new TwigError('SERE0015', `In HTML, the processing instruction "${target}" cannot hold a ">".`);
  }

  protected override withReferences(text: string): string {
    if (this.isHtml5 || !/[\x7f-\x9f]/.test(text)) return super.withReferences(text);
    throw new TwigError('SERE0014', `HTML 4 cannot hold the control character in ${quoted(text)}. Remove it.`);
  }
}
