/** What the command calls its standard input, before it can know whether that is XML. */
export const STDIN_NAME = 'stdin.xml';

/** The files that count as XML unless the user chooses others. */
export function isXmlFileName(name: string): boolean {
  return /\.xml(\.(gz|bz2|xz|zst))?$/i.test(name);
}

/** For advice and for naming. What is read as an archive is decided by content. */
export function isArchiveName(name: string): boolean {
  return /\.(zip|7z|rar|tar(\.\w+)?|tgz|tbz2?|txz|tzst|docx|xlsx|pptx|od[tsp]|epub|kmz|jar)$/i.test(name);
}
