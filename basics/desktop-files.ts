/** What macOS, Windows and editors put into a folder unasked. */

const FOLDER_SETTINGS = /^(\.DS_Store|\.localized|\.directory|Thumbs\.db|desktop\.ini|Icon\r|lost\+found)$/i;
/** AppleDouble files, and the lock files of Emacs and Microsoft Office. Each is named after the file that it goes with. */
const COMPANION = /^(\._|\.#|~\$)/;

/** `name` may be a path with `/` between its parts. */
export function isDesktopFile(name: string): boolean {
  const steps = name.split('/');
  const last = steps[steps.length - 1];
  return FOLDER_SETTINGS.test(last) || COMPANION.test(last) || steps.includes('__MACOSX');
}
