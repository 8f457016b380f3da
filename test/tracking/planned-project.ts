import { sandbox } from '../support/sandbox.js';

export const EPICS = '_bmad-output/planning-artifacts/epics.md';
export const PRD = '_bmad-output/planning-artifacts/prd.md';
export const SPRINT = '_bmad-output/implementation-artifacts/sprint-status.yaml';
export const storyPath = (id) => `_bmad-output/implementation-artifacts/stories/story-${id}.md`;

export const THREE_STORIES = `# Epics

## Epic 1: Reserve

### Story 1.1: List tools

Covers: FR1

### Story 1.2: Reserve a day

Covers: FR2, NFR1
Depends on: 1.1

## Epic 2: Return

### Story 2.1: Return a tool

Covers: FR3
`;

export const plannedProject = (files = {}) => sandbox({ '_bmad/config.toml': '', [EPICS]: THREE_STORIES, ...files });
