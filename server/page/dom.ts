/** Building the page. Strings only ever become text nodes, so stored text cannot turn into markup. */

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(fragment(children));
  return made;
}

/** Any number of children as one argument. */
export function fragment(children: Iterable<Node | string>): DocumentFragment {
  const all = document.createDocumentFragment();
  for (const child of children) all.append(child);
  return all;
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}
