/** For code on the way of a usual install, which needs the library only for YAML that is not plain. */
export const yamlLibrary = () => require('yaml') as typeof import('yaml');
