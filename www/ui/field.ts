import { type Child, html, setAttributes, uniqueId } from "./dom.js";

/** A labelled control. */
export interface Field<Value> {
  element: HTMLElement;
  /** Shows a value without calling back, and leaves alone what the user is typing. */
  set(value: Value): void;
  /** Shows a message under the control; no message clears it. */
  setError(message?: string): void;
}

export interface FieldOptions<Value> {
  label: string;
  value: Value;
  /** One sentence under the control. */
  hint?: string;
  onChange(value: Value): void;
}

/** Puts a label, a hint and a place for errors around controls. The label names the first. */
export function frame(
  kind: string,
  label: Child[],
  hint: string | undefined,
  controls: HTMLElement[],
  ...extras: Child[]
): Omit<Field<never>, "set"> {
  const id = uniqueId();
  const error = html("p", { class: "error", id: `${id}-error`, role: "alert" });
  controls[0]?.setAttribute("id", id);
  for (const control of controls) {
    control.setAttribute("aria-describedby", hint ? `${id}-hint ${id}-error` : `${id}-error`);
  }
  return {
    element: html(
      "div",
      { class: `field ${kind}` },
      html("label", { for: id }, ...label),
      ...controls,
      ...extras,
      hint && html("p", { class: "hint", id: `${id}-hint` }, hint),
      error,
    ),
    setError(message?: string): void {
      if (error.textContent !== (message ?? "")) error.textContent = message ?? "";
      for (const control of controls) setAttributes(control, { "aria-invalid": message && "true" });
    },
  };
}
