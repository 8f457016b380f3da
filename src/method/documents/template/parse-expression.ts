import { MAX_NESTING } from '../../../files/limits.js';

export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=' | 'in' | 'contains';

export type Expression =
  | { kind: 'literal'; value: string | number | boolean | null }
  /** With `isWord`, a name that has no value stands for itself. */
  | { kind: 'path'; name: string; keys: string[]; isWord?: true }
  | { kind: 'and' | 'or' | 'not' | 'list'; items: Expression[] }
  | { kind: 'compare'; operator: Comparison; items: [Expression, Expression] };

const TOKEN =
  /\s*('[^']*'|"[^"]*"|-?\d+(?:\.\d+)?|[\p{L}_][\p{L}\p{M}\p{N}_-]*(?:\.[\p{L}\p{M}\p{N}_-]+|\[\d+\])*|[=!]==?|[<>]=?|&&|\|\||[!()[\],=])/uy;
const SPELLINGS = new Map(
  Object.entries({ '===': '==', '=': '==', '!==': '!=', and: '&&', or: '||', not: '!', includes: 'contains' }),
);
const COMPARISONS: readonly Comparison[] = ['==', '!=', '<', '<=', '>', '>=', 'in', 'contains'];
const CONSTANTS = new Map(Object.entries({ true: true, false: false, null: null }));

function tokenize(source: string): string[] | undefined {
  const tokens: string[] = [];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < source.length; ) {
    const token = TOKEN.exec(source)?.[1];
    if (!token) return undefined;
    const call = /\.(includes|contains)$/.exec(token);
    if (call && source[TOKEN.lastIndex] === '(') tokens.push(token.slice(0, call.index), 'contains');
    else tokens.push(SPELLINGS.get(token.toLowerCase()) ?? token);
  }
  return tokens;
}

function leaf(token: string): Expression | undefined {
  if (/^['"]/.test(token)) return { kind: 'literal', value: token.slice(1, -1) };
  if (/^-?\d/.test(token)) return { kind: 'literal', value: Number(token) };
  const constant = CONSTANTS.get(token.toLowerCase());
  if (constant !== undefined) return { kind: 'literal', value: constant };
  return /^[\p{L}_]/u.test(token) ? { kind: 'path', name: token, keys: token.match(/[^.[\]]+/g) ?? [] } : undefined;
}

/** Returns nothing for text that is no expression. The result is data: nothing in it is ever run as code. */
export function parseExpression(source: string): Expression | undefined {
  const tokens = tokenize(source.replace(/\{\{|\}\}/g, ' ').trim()) ?? [];
  let at = 0;
  const take = (token: string) => tokens[at] === token && ++at > 0;

  function series(separator: string, parseItem: () => Expression | undefined): Expression[] | undefined {
    const items: Expression[] = [];
    do {
      const item = parseItem();
      if (!item) return undefined;
      items.push(item);
    } while (take(separator));
    return items;
  }

  function operand(depth: number): Expression | undefined {
    if (take('(')) {
      const inner = either(depth + 1);
      return take(')') ? inner : undefined;
    }
    if (!take('[')) return leaf(tokens[at++] ?? '');
    const items = tokens[at] === ']' ? [] : series(',', () => either(depth + 1));
    return items && take(']') ? { kind: 'list', items } : undefined;
  }

  function comparison(depth: number): Expression | undefined {
    if (depth > MAX_NESTING) return undefined;
    if (take('!')) {
      const inner = comparison(depth + 1);
      return inner && { kind: 'not', items: [inner] };
    }
    const left = operand(depth);
    const operator = left && COMPARISONS.find(take);
    if (!left || !operator) return left;
    const right = operand(depth);
    return right && { kind: 'compare', operator, items: [left, right] };
  }

  function either(depth: number): Expression | undefined {
    const join = (kind: 'and' | 'or', items?: Expression[]) => (items?.[1] ? { kind, items } : items?.[0]);
    const both = () =>
      join(
        'and',
        series('&&', () => comparison(depth)),
      );
    return join('or', series('||', both));
  }

  const expression = either(0);
  return at === tokens.length ? expression : undefined;
}

export type Path = Extract<Expression, { kind: 'path' }>;

export function pathsIn(expression: Expression | undefined): Path[] {
  if (!expression || expression.kind === 'literal') return [];
  return expression.kind === 'path' ? [expression] : expression.items.flatMap(pathsIn);
}

/** `a` of `a.b[0]`. */
export const rootName = (name: string): string => name.split(/[.[]/, 1)[0] ?? name;
