import { type Diagnostic, ignoreWarnings } from '../files/errors.js';
import { isFile, isFolder } from '../files/probe.js';
import { findEnabledPlugins } from '../install/inspect/enabled-plugins.js';
import { findHomeCopies } from '../install/inspect/home-copies.js';
import { ifReadable } from '../install/start/installed/installed-definition.js';
import { userOverride } from '../project/layout.js';
import { locate, type Place } from '../project/place.js';
import { readAllRecords } from '../project/records.js';

/** A second copy is a fault where it lacks a rule of this project. Any other is the person's choice, and gets a note. */
export function checkHomeCopies(place: Place): { findings: Diagnostic[]; notes: Diagnostic[] } {
  const { lock, receipt } = (place.global ? undefined : ifReadable(() => readAllRecords(place, ignoreWarnings))) ?? {};
  function hasRule(skill: string): boolean {
    const own = locate(place, userOverride(skill));
    const hasOwnRule = receipt?.personal?.[skill] && (isFile(own) || isFolder(own.replace(/\.toml$/, '')));
    return Boolean(hasOwnRule || lock?.modules.some(({ overrides }) => overrides?.[skill]));
  }
  const plugins = lock ? findEnabledPlugins(place, lock) : [];
  return {
    findings: findHomeCopies(place, hasRule),
    notes: [...findHomeCopies(place, (skill) => !hasRule(skill)), ...plugins],
  };
}
