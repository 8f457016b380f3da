// Git tells nothing of an HTTP answer but its status. Its trace has the headers, and shows what a silent git waits for.

/** Someone who asks git for a trace of their own keeps it. */
export const traceVariables = (): Record<string, string> =>
  process.env.GIT_TRACE_CURL ? {} : { GIT_TRACE_CURL: '1', GIT_TRACE_CURL_NO_DATA: '1', GIT_TRACE_BARE: '0' };

/** Each entry starts with the time, or with a sign of curl's. Its further lines are indented. */
export const withoutTrace = (stderr: string): string =>
  stderr.replace(/(\d\d:\d\d:\d\d\.\d{6}|^[*<>]) .*(\n .*)*\n?/gm, '');

/** Of the last request. Nothing is known if it has had no answer. */
export function lastAnswer(stderr: string): { status?: string; retryAfter?: string } {
  const answer = stderr.slice(stderr.lastIndexOf('=> Send header') + 1);
  return {
    status: /<= Recv header: HTTP\/[\d.]+ (\d+)/.exec(answer)?.[1],
    retryAfter: /<= Recv header: retry-after: *(.*\S)/i.exec(answer)?.[1],
  };
}
