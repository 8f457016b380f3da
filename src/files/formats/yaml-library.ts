/** Loads the library when it is first needed. Reading plain YAML does not need it. */
export const yamlLibrary = () => require('yaml') as typeof import('yaml');
