import { locateToml } from '../../files/formats/locate-toml.js';
import type { KeyPath } from '../../files/values.js';

export type LineFinder = (path: KeyPath) => number | undefined;

/** Finds the first line of a key or item in valid TOML. The text is scanned once, and only if a line is asked for. */
export function lineFinder(text: string): LineFinder {
  let lines: Map<string, number> | undefined;
  return (path) => {
    if (!lines) {
      lines = new Map();
      for (const span of locateToml(text).reverse()) {
        for (let n = 0; n <= span.path.length; n++) lines.set(JSON.stringify(span.path.slice(0, n)), span.line);
      }
    }
    return lines.get(JSON.stringify(path));
  };
}

/** `agent.menu[2].code` */
export function keyText(path: KeyPath): string {
  return path.map((key, index) => (typeof key === 'number' ? `[${key}]` : `${index ? '.' : ''}${key}`)).join('');
}
