/** How a run goes about its work, whatever is wanted. */
export interface RunOptions {
  /** Save and replace files that are in the way, and allow a downgrade. */
  force?: boolean;
  /** `force` is set only to show what a forced run would do, so messages must not speak of it as done. */
  isPreview?: boolean;
  /** Save and restore edited files: all of them, or those named. */
  reset?: boolean | string[];
  frozen?: boolean;
}
