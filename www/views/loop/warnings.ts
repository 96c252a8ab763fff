import { sentence } from "../../ui/format.js";

/** The warnings about the data, then each controller's own. One that several share is given once. */
export function warningLines(
  common: readonly string[],
  controllers: readonly { label: string; warnings: readonly string[] }[],
): string[] {
  const own = new Set(controllers.flatMap(({ warnings }) => warnings.filter((one) => !common.includes(one))));
  const attributed = [...own].map((warning: string): string => {
    const labels = controllers.filter(({ warnings }) => warnings.includes(warning)).map(({ label }) => label);
    return `${labels.join(", ")}: ${warning}`;
  });
  return [...new Set(common), ...attributed].map(sentence);
}
