import { type ViewName, viewNames, views } from "../views/registry.js";

const namesIn = (view: ViewName): string[] => views[view].controls.split(" ");

function asked(element: Element): string[] | undefined {
  return element
    .getAttribute("controls")
    ?.split(/[\s,]+/)
    .filter(Boolean);
}

/** A name from another view is no fault, since an element can move from view to view. */
function unknown(names: string[] = []): string | undefined {
  return names.find((name): boolean => !viewNames.some((view) => namesIn(view).includes(name)));
}

/** The names in an element's `controls` attribute. Without it, or with a faulty one, all controls show. */
export function controlsOf(element: Element): string[] | undefined {
  const names = asked(element);
  return unknown(names) === undefined ? names : undefined;
}

export function controlsFault(element: Element, view: ViewName): string | undefined {
  const name = unknown(asked(element));
  return name && `controls has "${name}", which is not one of ${namesIn(view).join(", ")}`;
}
