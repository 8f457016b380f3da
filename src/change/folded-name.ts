/** The same for all names that lead to one file on a disk that ignores case and Unicode form. */
export const foldedName = (name: string): string => name.normalize('NFC').toLowerCase();
