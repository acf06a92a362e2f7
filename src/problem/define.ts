/** The types of a problem written in code. */

type Formula = string | number;
type Bounds = readonly [Formula, Formula];
type Numbers = readonly Formula[] | Float64Array;
type Formulas = Readonly<Record<string, Formula>>;
type FormulaWithUnit = Formula | { readonly formula: Formula; readonly unit?: string };

export type VariableDefinition =
  | Bounds
  | {
      readonly size?: Formula | readonly [rows: Formula, columns: Formula];
      readonly bounds?: Bounds;
      readonly type?: "real" | "integer" | "binary";
      /** Numbers, labels, or the name of a list. */
      readonly values?: Numbers | string;
      readonly start?: Formula | Numbers | readonly Numbers[];
      readonly unit?: string;
    }
  | null;
export type ParameterDefinition =
  | Formula
  | Numbers
  | readonly Numbers[]
  | { readonly csv: string; readonly column?: string }
  | Readonly<Record<string, Formula | Numbers | Formulas>>;

type Variables = Readonly<Record<string, VariableDefinition>>;
type Parameters = Readonly<Record<string, ParameterDefinition>>;

/** A scalar, a list for a vector, or a list of rows for a matrix. */
type Shaped<D, T> = D extends { size: readonly unknown[] } ? T[][] : D extends { size: Formula } ? T[] : T;
type Element<D> = D extends { values: readonly (infer T)[] }
  ? string extends T
    ? string
    : [T] extends [number]
      ? number
      : `${T & Formula}`
  : number;

export type VariableValues<V> = { -readonly [K in keyof V]: Shaped<V[K], Element<V[K]>> };
/** A discrete variable needs no derivative. */
type Gradient<V> = { -readonly [K in keyof V as V[K] extends Choice ? never : K]: Shaped<V[K], number> } & {
  -readonly [K in keyof V as V[K] extends Choice ? K : never]?: Shaped<V[K], number>;
};
type Choice = { values: unknown } | { type: "integer" | "binary" };

/** The shape of a table is not known until it is read. */
type ParameterValue<T> = T extends Formula
  ? number
  : T extends Numbers | { csv: string; column: string }
    ? number[]
    : T extends readonly Numbers[]
      ? number[][]
      : T extends { csv: string }
        ? number[] | number[][]
        : { -readonly [K in keyof T]: ParameterValue<T[K]> };

/** The argument of a model's functions: every variable and parameter by name. */
export type ModelInput<V, P> = VariableValues<V> & { -readonly [K in keyof P]: ParameterValue<P[K]> };

/** What each output is: a number, or for one with a size other than 1 a list of them. */
type Outputs<O extends string, S, T> = { [K in O]: K extends keyof S ? (S[K] extends 1 ? T : ArrayLike<T>) : T };

/** O are the names of the outputs, and S their sizes where they are given so. */
export type ModelDefinition<V, P, O extends string, S = unknown> = {
  outputs: readonly O[] | (S & Readonly<Record<O, Formula>>);
  /** Seconds for one evaluation. */
  timeout?: number;
  /** How often a failed evaluation is tried again; once by default. */
  retries?: number;
} & (
  | {
      evaluate: (input: ModelInput<V, P>) => Awaitable<Outputs<NoInfer<O>, NoInfer<S>, number>>;
      /** The derivative of each output by each variable. */
      gradients?: (input: ModelInput<V, P>) => Awaitable<Outputs<NoInfer<O>, NoInfer<S>, Gradient<V>>>;
      /** Compile `evaluate` to formulas. */
      symbolic?: boolean;
      command?: undefined;
    }
  | {
      command: readonly string[];
      /** Each evaluation runs in a fresh copy of this folder. */
      folder?: string;
      /** Files in it, in which {{name}} becomes a value. */
      templates?: readonly string[];
      /** The file that the command leaves there, as JSON or a table. */
      results?: string;
      evaluate?: undefined;
      gradients?: undefined;
    }
  | { external: true; command?: undefined; evaluate?: undefined; gradients?: undefined }
);

type Awaitable<T> = T | PromiseLike<T>;
type Objectives<Name> = Readonly<Record<string, FormulaWithUnit>> | Name | readonly Name[];

/** A problem file as an object. V is its variables, P its parameters, O its model's outputs and L its `let` names. */
export interface ProblemDefinition<
  V extends Variables = Variables,
  P extends Parameters = Parameters,
  O extends string = string,
  L extends string = string,
  S = unknown,
> {
  parameters?: P;
  variables: V;
  model?: ModelDefinition<NoInfer<V>, NoInfer<P>, O, S>;
  let?: Readonly<Record<L, FormulaWithUnit>>;
  minimize?: Objectives<NoInfer<O | L | (keyof V & string)>>;
  maximize?: Objectives<NoInfer<O | L | (keyof V & string)>>;
  zeros?: Formulas | string | readonly string[];
  subject_to?: Readonly<Record<string, string>> | string | readonly string[];
  /** The flags of `solve`, in camelCase. */
  options?: Readonly<Record<string, unknown>>;
}

/** Returns its argument. It lets the compiler check the names of variables, parameters and outputs. */
export function defineProblem<
  const V extends Variables,
  const P extends Parameters = Record<never, never>,
  const O extends string = never,
  L extends string = never,
  const S = unknown,
>(definition: ProblemDefinition<V, P, O, L, S>): ProblemDefinition<V, P, O, L, S> {
  return definition;
}
