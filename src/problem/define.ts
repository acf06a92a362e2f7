/** The types of a problem written in code. */

type Formula = string | number;
type Bounds = readonly [Formula, Formula];
type Numbers = readonly Formula[] | Float64Array;
type Formulas = Readonly<Record<string, Formula>>;

export type VariableDefinition = Bounds | { readonly size?: Formula; readonly bounds?: Bounds } | null;
export type ParameterDefinition = Formula | Numbers | readonly Numbers[] | { readonly csv: string };

type Variables = Readonly<Record<string, VariableDefinition>>;
type Parameters = Readonly<Record<string, ParameterDefinition>>;

/** A number for each scalar variable, and a list for each vector. */
export type VariableValues<V> = { -readonly [K in keyof V]: V[K] extends { size: Formula } ? number[] : number };

/** The shape of a table is not known until it is read. */
type ParameterValue<T> = T extends Formula
  ? number
  : T extends Numbers
    ? number[]
    : T extends readonly Numbers[]
      ? number[][]
      : number[] | number[][];

/** The argument of a model's functions: every variable and parameter by name. */
export type ModelInput<V, P> = VariableValues<V> & { -readonly [K in keyof P]: ParameterValue<P[K]> };

export type ModelDefinition<V, P, O extends string> = {
  outputs: readonly O[];
  /** Seconds for one evaluation. */
  timeout?: number;
  /** How often a failed evaluation is tried again; once by default. */
  retries?: number;
} & (
  | {
      evaluate: (input: ModelInput<V, P>) => Awaitable<Record<NoInfer<O>, number>>;
      /** The derivative of each output by each variable. */
      gradients?: (input: ModelInput<V, P>) => Awaitable<Record<NoInfer<O>, VariableValues<V>>>;
      command?: undefined;
    }
  | { command: readonly string[]; evaluate?: undefined; gradients?: undefined }
);

type Awaitable<T> = T | PromiseLike<T>;
type Objectives<Name> = Formulas | Name | readonly Name[];

/** A problem file as an object. V is its variables, P its parameters, O its model's outputs and L its `let` names. */
export interface ProblemDefinition<
  V extends Variables = Variables,
  P extends Parameters = Parameters,
  O extends string = string,
  L extends string = string,
> {
  parameters?: P;
  variables: V;
  model?: ModelDefinition<NoInfer<V>, NoInfer<P>, O>;
  let?: Readonly<Record<L, Formula>>;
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
>(definition: ProblemDefinition<V, P, O, L>): ProblemDefinition<V, P, O, L> {
  return definition;
}
