import { type Child, fill, html, uniqueId } from "./dom.js";
import { type Field, type FieldOptions, frame } from "./field.js";

export interface Choice<Value extends string> {
  value: Value;
  label: string;
}

interface ChoiceOptions<Value extends string> extends FieldOptions<Value> {
  choices: readonly Choice<Value>[];
}

export function button(label: string, onClick: () => void, kind?: "primary" | "quiet"): HTMLButtonElement {
  const element = html("button", { type: "button", class: kind }, label);
  element.addEventListener("click", (): void => onClick());
  return element;
}

export function select<Value extends string>(
  options: ChoiceOptions<Value>,
): Field<Value> & { setChoices(choices: readonly Choice<Value>[]): void } {
  const control = html("select");
  const set = (value: Value): void => {
    control.value = value;
  };
  const setChoices = (choices: readonly Choice<Value>[]): void =>
    fill(control, ...choices.map(({ value, label }): Child => html("option", { value }, label)));
  setChoices(options.choices);
  set(options.value);
  control.addEventListener("change", (): void => options.onChange(control.value as Value));
  return { ...frame("select", [options.label], options.hint, [control]), set, setChoices };
}

/** A few choices side by side: native radio buttons, drawn as one bar. */
export function segmented<Value extends string>(
  options: ChoiceOptions<Value>,
): Omit<Field<Value>, "setError"> {
  const name = uniqueId();
  const element = html("div", { class: "segmented", role: "radiogroup", "aria-label": options.label });
  for (const { value, label } of options.choices) {
    const radio = html("input", { type: "radio", name, value });
    radio.addEventListener("change", (): void => options.onChange(value));
    element.append(html("label", {}, radio, label));
  }
  function set(value: Value): void {
    for (const radio of element.querySelectorAll("input")) radio.checked = radio.value === value;
  }
  set(options.value);
  return { element, set };
}

export function checkbox(options: FieldOptions<boolean>): Field<boolean> {
  const control = html("input", { type: "checkbox" });
  const set = (value: boolean): void => {
    control.checked = value;
  };
  set(options.value);
  control.addEventListener("change", (): void => options.onChange(control.checked));
  return { ...frame("checkbox", [options.label], options.hint, [control]), set };
}

/** A line of text, or several. An error thrown by `onChange` is shown under the control. */
export function textBox(
  options: FieldOptions<string> & { placeholder?: string; rows?: number },
): Field<string> {
  const { placeholder, rows } = options;
  const control: HTMLInputElement | HTMLTextAreaElement = rows
    ? html("textarea", { rows, placeholder, spellcheck: "false", wrap: "off" })
    : html("input", { type: "text", placeholder, spellcheck: "false", autocomplete: "off" });
  const field = frame("text", [options.label], options.hint, [control]);
  let typing = false;
  /** The value in force. Text that was refused stays, with its error, until this changes. */
  let value = options.value;
  let refused = false;
  control.value = value;
  control.addEventListener("input", (): void => {
    typing = true;
  });
  control.addEventListener("blur", (): void => {
    typing = false;
  });
  control.addEventListener("change", (): void => {
    [typing, refused] = [false, false];
    field.setError();
    try {
      options.onChange(control.value);
    } catch (error: unknown) {
      if (!(error instanceof Error)) throw error;
      refused = true;
      field.setError(error.message);
    }
  });
  function set(next: string): void {
    if (typing || (refused && next === value)) return;
    if (refused) field.setError();
    [value, refused, control.value] = [next, false, next];
  }
  return { ...field, set };
}

/** Controls or text that are one click away. */
export function disclosure(summary: string, ...children: Child[]): HTMLDetailsElement {
  const body = html("div", { class: "stack" }, ...children);
  return html("details", { class: "disclosure" }, html("summary", {}, summary), body);
}
