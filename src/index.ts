export { merge, mergeLayers } from './config/merge.js';
