/** An assignment, a tagged template, or something that may advance a captured iterator. */
const WRITE =
  /(?<![=!<>])=(?![=>])|<<=|>>=|\+\+|--|\bdelete\b|\bnew\b|\.\.\.|[\w$)\]]\s*`|\/[/*]|\[native code]/;
const CALLEE = /([\w$.]+|[)\]])\s*\(/g;
const READS_ONLY =
  /^(if|return|function|Number|String|Boolean|(Math|Number)\.\w+)$|\.(getUTC\w+|getTime|toISOString|includes|startsWith|endsWith|slice|split|trim|to(Lower|Upper)Case)$/;
const STANDARD = /^function (Number|String|Boolean|min|max|abs)\(\) \{ \[native code\] \}$/;

/**
 * Whether a function with this text might change something outside itself. Any doubt is a yes, which costs only
 * time: its tasks then each run on a copy of the job.
 */
export function mayWrite(source: string): boolean {
  if (STANDARD.test(source)) return false;
  return WRITE.test(source) || [...source.matchAll(CALLEE)].some(([, callee]) => !READS_ONLY.test(callee!));
}
