// Which columns are the inputs, the outputs and the disturbances, in one file and in those that follow it.
import { GeodpcError } from "../../error.js";
import type { ReadOptions } from "../../types/text.js";
import { loosely } from "../cells/names.js";
import { splitName } from "../cells/units.js";
import { isList, quote, some } from "../refusals.js";
import { labelOf, nameOf, type Table } from "../table/table.js";
import { columnsNamed, findColumns } from "./columns.js";

/** Columns by number. */
export type Roles = Record<"u" | "y" | "d", number[]>;

const OPTIONS = { u: "inputs", y: "outputs", d: "disturbances" } as const;

function eachRole(find: (role: keyof Roles) => number[], table: Table): Roles {
  const roles = { u: find("u"), y: find("y"), d: find("d") };
  const seen = new Map<number, string>();
  for (const role of ["u", "y", "d"] as const) {
    for (const column of roles[role]) {
      const [earlier, option] = [seen.get(column), OPTIONS[role]];
      seen.set(column, option);
      if (earlier === undefined) continue;
      const who = earlier === option ? `${option} names` : `${earlier} and ${option} name`;
      throw new GeodpcError(
        "invalid-value",
        `${who} ${labelOf(table, column)} twice; expected each column once`,
        option,
      );
    }
  }
  return roles;
}

export function rolesIn(table: Table, options: ReadOptions): Roles {
  return eachRole((role) => {
    const columns = options[OPTIONS[role]];
    const none = role === "d" && (columns === undefined || (isList(columns) && columns.length === 0));
    return none ? [] : findColumns(table, columns, OPTIONS[role]);
  }, table);
}

function unitOf({ header }: Table, column: number): string {
  return splitName(header.names[column] ?? "").unit || (header.units[column] ?? "");
}

/** °C, degC and C are one unit. */
function sameUnit(a: string, b: string): boolean {
  const [first, second] = [a, b].map((unit) =>
    loosely(unit)
      .replace(/^(?:[°º]|deg(?:rees?)?) ?/, "")
      .replace(/^(c)elsius|^(f)ahrenheit/, "$1$2")
      .replace("percent", "%"),
  );
  return !first || !second || first === second;
}

/** The column of a later file that has the name of a column in the first. */
function counterpart(table: Table, first: Table, column: number, option: string): number {
  const name = first.header.names[column] ?? "";
  const found =
    [name, splitName(name).bare]
      .map((each) => columnsNamed(table, each))
      .find((columns) => columns.length > 0) ?? [];
  const match = found.length === 1 ? found[0] : found.find((other) => other === column);
  if (match === undefined) {
    const names = some(
      table.kinds.map((_, other) => quote(nameOf(table, other))),
      20,
    );
    const message = `${option} has ${quote(name)} in the first file, but this one has ${names}; expected the same names in every file`;
    throw new GeodpcError("invalid-value", message, option);
  }
  const [unit, firstUnit] = [unitOf(table, match), unitOf(first, column)];
  if (sameUnit(unit, firstUnit)) return match;
  const message = `${labelOf(table, match)} is in ${quote(unit)}, but in ${quote(firstUnit)} in the first file; expected one unit`;
  throw new GeodpcError("invalid-value", message, option);
}

/** The roles in a later file. Columns go by name, and by position only where a file has no names. */
export function matchingRoles(
  table: Table,
  first: { table: Table; roles: Roles },
  options: ReadOptions,
): Roles {
  const isNamed = ({ header }: Table): boolean => header.names.length > 0;
  if (isNamed(table) && isNamed(first.table)) {
    const find = (column: number, role: keyof Roles): number =>
      first.table.header.names[column]
        ? counterpart(table, first.table, column, OPTIONS[role])
        : (findColumns(table, column, OPTIONS[role])[0] ?? column);
    return eachRole((role) => first.roles[role].map((column) => find(column, role)), table);
  }
  const roles = rolesIn(table, options);
  if (isNamed(table) || isNamed(first.table) || table.kinds.length !== first.table.kinds.length) {
    table.warnings.push(
      "Its columns are matched to the first file's by position, for want of names. Check their order.",
    );
  }
  return roles;
}
