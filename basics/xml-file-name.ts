/** The files that count as XML unless the user chooses others. */
export function isXmlFileName(name: string): boolean {
  return /\.xml(\.gz)?$/i.test(name);
}
