import type { Value } from '../files/values.js';

/** An answer as a person gives it, before the question's result template. */
export interface Answer {
  module: string;
  key: string;
  value: Value;
}
