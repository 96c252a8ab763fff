// Reads a transfer function as people write it: 2/(5s + 1), (s+1)(s+2), exp(-2*s)/s^2, 0.2/(1 - 0.8z^-1).

/** Coefficients from the highest power down. */
type Polynomial = number[];

export interface Fraction {
  numerator: Polynomial;
  denominator: Polynomial;
  /** From a factor such as exp(−2s). */
  delay: number;
}

const mostTerms = 101;
const mostTokens = 2000;
const tokenPattern = /(?:\d+[.,]?\d*|\.\d+)(?:e[-+]?\d+)?|exp|\*\*|\S/g;
const superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

const constant = (value: number): Fraction => ({ numerator: [value], denominator: [1], delay: 0 });

function convolve(a: Polynomial, b: Polynomial): Polynomial {
  const length = a.length + b.length - 1;
  if (length > mostTerms) throw new Error(`a power above ${mostTerms - 1}`);
  return Array.from({ length }, (_, k): number => a.reduce((sum, x, i) => sum + x * (b[k - i] ?? 0), 0));
}

function plus(a: Polynomial, b: Polynomial): Polynomial {
  const length = Math.max(a.length, b.length);
  return Array.from({ length }, (_, k): number => (a.at(k - length) ?? 0) + (b.at(k - length) ?? 0));
}

export function product(a: Fraction, b: Fraction): Fraction {
  const numerator = convolve(a.numerator, b.numerator);
  const denominator = convolve(a.denominator, b.denominator);
  // Negative powers of z leave a common factor, which would be a state that does nothing.
  while ([numerator, denominator].every((one): boolean => one.length > 1 && one.at(-1) === 0)) {
    numerator.pop();
    denominator.pop();
  }
  return { numerator, denominator, delay: a.delay + b.delay };
}

export function inverse({ numerator, denominator, delay }: Fraction): Fraction {
  return { numerator: denominator, denominator: numerator, delay: -delay };
}

function sum(a: Fraction, b: Fraction): Fraction {
  if (a.delay !== b.delay) throw new Error("a sum of terms with different delays");
  const numerator = plus(convolve(a.numerator, b.denominator), convolve(b.numerator, a.denominator));
  return product({ ...a, numerator }, { ...constant(1), denominator: b.denominator });
}

function constantIn({ numerator, denominator }: Fraction): number {
  const isConstant = numerator.length === 1 && denominator.length === 1;
  return isConstant ? (numerator[0] ?? 0) / (denominator[0] ?? 1) : Number.NaN;
}

function exponential({ numerator: [slope = 0, ...rest], denominator }: Fraction): Fraction {
  if (rest.length !== 1 || rest[0] !== 0 || denominator.length !== 1) {
    throw new Error("an exponential that is not a delay such as exp(-2s)");
  }
  return { ...constant(1), delay: -slope / (denominator[0] ?? 1) };
}

function tokensOf(text: string): string[] {
  const raised = (run: string): string =>
    `^${[...run].map((digit): string => "0123456789-"[superscripts.indexOf(digit)] ?? "").join("")}`;
  const plain = text
    .toLowerCase()
    .replace(new RegExp(`[${superscripts}]+`, "g"), raised)
    .replace(/[−–]/g, "-")
    .replace(/[·×]/g, "*")
    .replace(/[[{]/g, "(")
    .replace(/[\]}]/g, ")");
  return (plain.match(tokenPattern) ?? []).map((token: string): string => (token === "**" ? "^" : token));
}

/** Recursive descent. Factors side by side bind tighter than a slash, so 1/s(s + 1) is read as on paper. */
function parse(tokens: string[]): Fraction {
  let at = 0;
  const takes = (token: string): boolean => tokens[at] === token && ++at > 0;
  const isNumber = (token = ""): boolean => /^\.?\d/.test(token);
  const unexpected = (): Error => new Error(tokens[at] ? `“${tokens[at]}” out of place` : "an early end");
  const signed = (read: () => Fraction): Fraction => {
    if (takes("-")) return product(constant(-1), read());
    takes("+");
    return read();
  };

  function atom(): Fraction {
    if (isNumber(tokens[at])) return constant(Number(tokens[at++]?.replace(",", ".")));
    if (takes("s") || takes("z")) return { ...constant(1), numerator: [1, 0] };
    if (takes("exp")) return exponential(atom());
    if (takes("e") && takes("^")) return exponential(signed(exponent));
    if (!takes("(")) throw unexpected();
    const inner = terms();
    if (!takes(")")) throw unexpected();
    return inner;
  }
  /** What follows e^: a bracket, or 2s without one. */
  const exponent = (): Fraction => (isNumber(tokens[at]) ? product(atom(), atom()) : atom());

  function power(): Fraction {
    const base = atom();
    if (!takes("^")) return base;
    const times = constantIn(signed(atom));
    if (!Number.isInteger(times) || Math.abs(times) >= mostTerms) {
      throw new Error(`a power that is not a whole number up to ${mostTerms - 1}`);
    }
    return Array<Fraction>(Math.abs(times))
      .fill(times < 0 ? inverse(base) : base)
      .reduce(product, constant(1));
  }

  function adjacent(): Fraction {
    let value = power();
    while (["(", "s", "z", "e", "exp"].includes(tokens[at] ?? "")) value = product(value, power());
    return value;
  }

  function factors(): Fraction {
    let value = signed(adjacent);
    for (;;) {
      if (takes("*")) value = product(value, signed(adjacent));
      else if (takes("/")) value = product(value, inverse(signed(adjacent)));
      else return value;
    }
  }

  function terms(): Fraction {
    let value = factors();
    while (tokens[at] === "+" || tokens[at] === "-") value = sum(value, factors());
    return value;
  }

  if (tokens.length > mostTokens) throw new Error(`more than ${mostTokens} symbols`);
  const value = terms();
  if (at < tokens.length) throw unexpected();
  return value;
}

/** The letters, of s and z, that a text uses as variables. */
export function variablesOf(text: string): string[] {
  return [...new Set(text.toLowerCase().match(/(?<![a-z])[sz](?![a-z])/g))];
}

/** Throws an error whose message starts with `name`. */
export function readFormula(text: string, name: string): Fraction {
  try {
    return parse(tokensOf(text));
  } catch (error: unknown) {
    const fault = (error as Error).message;
    throw new Error(`${name} has ${fault}; expected a formula such as 5s + 1, or coefficients such as 5 1`);
  }
}
