/** The elements that functions give as results, which are in the namespace of the functions. */
import { ATTRIBUTE, ELEMENT } from '../../xml/node-kind.js';
import { ConstructedNode } from '../trees/constructed-node.js';

export const FN_NAMESPACE = 'http://www.w3.org/2005/xpath-functions';

export function resultElement(local: string): ConstructedNode {
  return new ConstructedNode(ELEMENT, { uri: FN_NAMESPACE, prefix: '', local });
}

export function setAttribute(element: ConstructedNode, local: string, value: string): void {
  element.addAttribute(new ConstructedNode(ATTRIBUTE, { uri: '', prefix: '', local }, value));
}

/** Call for the outermost one. */
export function declareResultNamespace(element: ConstructedNode): ConstructedNode {
  element.declare([['', FN_NAMESPACE]], true);
  return element;
}
