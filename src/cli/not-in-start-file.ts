/**
 * The start file holds no code that is loaded on demand. The build puts a module that throws this in the place of such
 * code, and the full program then does the work from the beginning. So nothing may be printed before it is loaded.
 */
export class NotInStartFile extends Error {}
