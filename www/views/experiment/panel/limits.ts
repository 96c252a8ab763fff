import type { Contender, Experiment, Limits } from "geodpc";
import { html } from "../../../ui/dom.js";
import { notice } from "../../../ui/notice.js";
import { contendersOf, isAlgorithm1 } from "../../loop/contenders.js";
import type { Editor } from "../editor.js";
import { boundText } from "./bound.js";
import { listText, readBounds } from "./typed.js";

const kinds = { u: "Input", du: "Input rate", y: "Output" } as const;

function withLimit(
  limits: Limits | undefined,
  kind: keyof Limits,
  end: "min" | "max",
  text: string,
): Limits | undefined {
  const next = { ...limits, [kind]: { ...limits?.[kind], [end]: readBounds(text, `${kinds[kind]} ${end}`) } };
  const set = Object.entries(next).filter(
    ([, range]): boolean => (range?.min ?? range?.max ?? null) !== null,
  );
  return set.length > 0 ? Object.fromEntries(set) : undefined;
}

export function limitsSection(editor: Editor): HTMLElement[] {
  const dropped = notice("info");
  function write(draft: Experiment, limits: Limits | undefined): Experiment {
    const able = contendersOf(draft).filter((one: Contender): boolean => !isAlgorithm1(one));
    const drop = limits && able.length > 0 && able.length < contendersOf(draft).length;
    if (drop) dropped.show("Algorithm 1 cannot handle limits, so it has been switched off.");
    return { ...draft, limits, ...(drop && { controllers: able }) };
  }
  editor.onSettings((): void => {
    if (!editor.draft.limits) dropped.show();
  });

  const boxes = (Object.keys(kinds) as (keyof Limits)[]).flatMap((kind): HTMLElement[] =>
    (["min", "max"] as const).map(
      (end): HTMLElement =>
        boundText(editor, {
          label: `${kinds[kind]} ${end}`,
          placeholder: "none",
          read: (draft): string => listText(draft.limits?.[kind]?.[end]),
          write: (draft, text): Experiment => write(draft, withLimit(draft.limits, kind, end, text)),
        }),
    ),
  );
  const hint =
    "One number, or one for each channel with spaces between. Input limits always hold; output limits give way when they cannot be met.";
  return [html("div", { class: "pairs" }, ...boxes), html("p", { class: "hint" }, hint), dropped.element];
}
