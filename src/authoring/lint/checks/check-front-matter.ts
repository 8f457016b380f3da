import { isRecord } from '../../../files/values.js';
import type { SkillHeader } from '../../../modules/read-skill.js';
import { lookalike } from '../../../overrides/check/lookalike.js';
import type { Subject } from '../read-subject.js';
import type { LintReporter, Position } from '../rules.js';

type Kind = [wanted: string, fits: (value: unknown) => boolean];

/** The installer's own reader judges these. */
const ANY: Kind = ['', () => true];
const TEXT: Kind = ['a text', (value) => typeof value === 'string'];
const TEXTS: Kind = ['a text or a list', (value) => typeof value === 'string' || Array.isArray(value)];
const FLAG: Kind = ['true or false', (value) => /^(true|false|yes|no|on|off|[01])$/i.test(String(value))];

/** The fields of the Agent Skills specification, and then those that Claude Code adds. */
const FIELDS = new Map<string, Kind>(
  Object.entries({
    name: ANY,
    description: ANY,
    license: TEXT,
    compatibility: ANY,
    metadata: ANY,
    'allowed-tools': TEXTS,
    'disallowed-tools': TEXTS,
    when_to_use: TEXTS,
    'argument-hint': TEXTS,
    arguments: TEXTS,
    'disable-model-invocation': FLAG,
    'user-invocable': FLAG,
    model: TEXT,
    effort: ANY,
    context: TEXT,
    agent: TEXT,
    background: FLAG,
    hooks: ['a map', isRecord],
    paths: TEXTS,
    shell: TEXT,
    version: ANY,
  }),
);

type PlaceOf = (field: string) => Position;

function checkFields({ frontMatter }: SkillHeader, placeOf: PlaceOf, report: LintReporter): void {
  const unknown: string[] = [];
  for (const [key, value] of Object.entries(frontMatter.data)) {
    const kind = FIELDS.get(key);
    // A subagent's file calls it "tools".
    const meant = kind ? undefined : key === 'tools' ? 'allowed-tools' : lookalike(key, FIELDS.keys());
    if (meant && !(meant in frontMatter.data)) {
      report('field-misspelt', placeOf(key), `AI tools ignore the field "${key}"`, `Did you mean ${meant}?`);
    } else if (!kind) {
      unknown.push(key);
    } else if (value != null && !kind[1](value)) {
      report('field-invalid', placeOf(key), `${key} is not ${kind[0]}`, `Give it ${kind[0]}.`);
    }
  }
  if (!unknown[0]) return;
  const issue = `neither the Agent Skills specification nor Claude Code has ${unknown.map((key) => `"${key}"`).join(' or ')}`;
  report(
    'field-unknown',
    placeOf(unknown[0]),
    issue,
    'Put your own fields under metadata, unless a tool that you use reads them.',
  );
}

const SAYS_WHEN =
  /\b(when(ever)?|if|before|after|during|while|trigger(s|ed)?|use (this |it )?(skill )?(for|to|on|in|as|with)|use [\w-]+ for|(used|preferred|best) (for|by|to)|invoked?|deprecated|activates?)\b/i;

/** What a user might say, as in: Use when asked "how do I deploy?". */
const QUOTED = /"[^"]*"|“[^”]*”|`[^`]*`|(?<!\w)['‘].*?['’](?!\w)/g;
const FIRST_PERSON =
  /(?:^|[.!] +)((?:I|We)(?:['’]\w+)? \w+|Let me \w+|(?:Use|Ask|Call) me\b)|, (?:and )?(I(?: can| will|['’]ll) \w+)/;

const WORK = '(?:task|request|conversation|question|situation|message|prompt|job|problem|purpose|case|time)s?';
const ANYTHING = `(?:anything|everything|stuff|things|(?:any|all|every|various|many|general)(?: (?:kinds?|sorts?|types?) of)? ${WORK})`;
/** A claim on all work, which ends before anything narrows it: "any task that involves a PDF" is none. */
const CATCH_ALL = new RegExp(
  `(?:^|[.!] +)(?:[\\w-]+ ){0,5}?((?:for|with|on|at|does|handles|starting|about) ${ANYTHING}|(?:use|invoke)(?: this| it)?(?: skill)? (?:always|(?:when|whenever|as|if) (?:needed|necessary|appropriate))|always use(?: this| it)?(?: skill)?)(?=[.!]|$| (?:and|or) ${ANYTHING}| (?:the user|you) (?:asks|wants|needs?)\\.| -)`,
  'i',
);

function checkDescription(
  { description, shim, frontMatter }: SkillHeader,
  place: Position,
  report: LintReporter,
): void {
  // The words looked for are English, so a description with none of its commonest words is not judged.
  const isEnglish = /^[\s!-~]{0,40}$|\b(the|and|of|for|with|to|an?|from|when|you)\b/i.test(description);
  if (shim || !isEnglish) return;
  const ownWords = description.replace(QUOTED, '…').replace(/\s+/g, ' ');
  const voice = FIRST_PERSON.exec(ownWords);
  if (voice) {
    const issue = `the description speaks in the first person: "${voice[1] ?? voice[2]}"`;
    report(
      'description-voice',
      place,
      issue,
      'Say what the skill does, as in "Fills PDF forms". The agent reads it as part of its own instructions.',
    );
  }
  // No agent chooses such a skill, so its description need not help one to.
  if (frontMatter.data['disable-model-invocation']) return;
  const claim = CATCH_ALL.exec(ownWords)?.[1];
  if (claim) {
    const issue = `"${claim}" fits any request, so the skill is chosen always or never`;
    report('description-catch-all', place, issue, 'Name the requests, files or words that call for it.');
  } else if (!SAYS_WHEN.test(description) && !frontMatter.data.when_to_use) {
    const fix = 'Add a sentence "Use when …". An agent chooses a skill by its description alone.';
    report('description-trigger', place, 'the description does not say when to use the skill', fix);
  }
}

/** What the installer's reader lets pass, and an author should still hear of. */
export function checkFrontMatter({ header, at }: Subject, report: LintReporter): void {
  if (!header) return;
  const placeOf: PlaceOf = (field) => at('SKILL.md', header.frontMatter.lineOf([field]));
  checkFields(header, placeOf, report);
  checkDescription(header, placeOf('description'), report);
  const reserved = /anthropic|claude/.exec(header.name)?.[0];
  if (reserved) {
    const issue = `"${reserved}" is reserved, so the skill cannot be uploaded to claude.ai or the Claude API`;
    report('name-reserved', placeOf('name'), issue, 'Rename it, if it is to be used there.');
  }
}
