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

export function button(className: string, content: Node | string, onClick: () => void): HTMLButtonElement {
  const made = element('button', className, content);
  made.type = 'button';
  made.onclick = onClick;
  return made;
}

export function note(text: string): HTMLElement {
  return element('p', 'note', text);
}

/** A bar that fills this share of its cell's width, or in a histogram of its height. */
export function bar(share: number): HTMLElement {
  const made = element('span', 'fill');
  made.style.setProperty('--share', String(share || 0));
  return made;
}
