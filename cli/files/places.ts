/** What a path stands for, where that depends on the system or on what is there. */
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';

/** In any folder, and with any extension, these names are devices on Windows. */
export const WINDOWS_DEVICE = /^(CON|PRN|AUX|NUL|(?:COM|LPT)[1-9¹²³])(?= *(?:[.:]|$))/i;

/** Asks the folder and compares no paths, which case, links, short names and mapped drives can all spell anew. */
export function isStore(folder: string): boolean {
  const head = folder + path.sep + 'TWIGDB';
  try {
    const stats = statSync(head, { throwIfNoEntry: false });
    // Where case is ignored, this may be some other file named twigdb.
    return stats?.isFile() === true && stats.size < 4096 && readFileSync(head, 'latin1').startsWith('twigdb format');
  } catch {
    return false;
  }
}

/** Whether it is a folder, or ends as only a folder's name does. */
export function namesFolder(file: string): boolean {
  try {
    return file.endsWith('/') || file.endsWith(path.sep) || statSync(file).isDirectory();
  } catch {
    return false;
  }
}

/** The path that opens the Windows device or pipe that `file` names. Node would make a file named `NUL`. */
export function windowsDevice(file: string): string | undefined {
  if (process.platform !== 'win32') return undefined;
  if (/^[/\\]{2}\.[/\\](?![a-z]:)/i.test(file)) return file;
  const name = WINDOWS_DEVICE.exec(path.basename(file))?.[1];
  return name !== undefined && /^[^.]+$/.test(path.basename(file)) ? `\\\\.\\${name}` : undefined;
}
