/** Small files in each format, with most of what the format can say. */

/** A tank: integers in three of their places, a defined variable, a range, a free row, a suffix and first guesses. */
export const NL = `g3 1 1 0	# problem tank
 6 4 2 1 1	# vars, constraints, objectives, ranges, eqns
 1 1 0 0 0 0
 0 0
 2 3 1
 0 0 0 1
 1 1 0 1 1	# binary, integer, nonlinear (b,c,o)
 7 2
 8 13
 1 0 0 0 0
S0 1 priority
1 5
V6 1 0	#area
0 2
o5
v0
n2
C0	#wall
o2
v6
v1
C1
n0
C2
n0
C3
n0
O0 0
o0
v6
o44
v2
O1 1
n7
d1
0 0
x2
0 1.5
1 2.4
r
1 30
0 -1 1
4 2
3
b
0 0.5 4
0 1 5
0 0 2.5
2 0
3
1 9
k5
1
3
4
6
7
J0 2
0 0
1 0
J1 2
3 1
4 -3
J2 2
1 1
2 1
J3 1
3 2
G1 2
3 1
5 -1
`;
export const COL = "radius\nrings[2]\nrings[1]\nflow[north,3]\nlid\nspare\n";
export const ROW = "wall\nbalance\ncount\nspill\ncost\nyield\n";

export const MPS = `* A mill.
NAME          MILL
OBJSENSE
    MAX
ROWS
 N  profit
 N  waste
 L  saw
 G  order
 E  up
 E  down
 E  exact
COLUMNS
    plank     profit             3.0   saw                 2.
    plank     waste             -1.5   order                1
    MARKER    'MARKER'                 'INTORG'
    crate     profit           1.0D1   up                   1
    stool     down                 1
    MARKER    'MARKER'                 'INTEND'
    a         exact                1   saw                 .5
    b         exact                1
    c         exact                1
    d         exact                1
    e         exact                1
    f         exact                1
    g         exact                1
    h         exact                1
RHS
    RHS       saw                 40   order                5
    RHS       profit             -12   up                   2
    RHS       down                 2
    OTHER     saw                  1
RANGES
    RNG       saw                -10   order                3
    RNG       up                   4   down                -4
BOUNDS
 UP BND       plank             1e30
 LO BND       crate                1
 FX BND       a                  2.5
 FR BND       b
 MI BND       c
 UP BND       d                   -2
 BV BND       e
 LI BND       f                   -3
 UI BND       f                    6
 LO BND       g                    2
 SC BND       g                    9
 PL BND       h
ENDATA
`;

const term = (coefficient: number, variable: string) => ({ coefficient, variable });
const product = (coefficient: number, variable_1: string, variable_2: string) => ({
  coefficient,
  variable_1,
  variable_2,
});
const inRow = (output_index: number, scalar_term: object) => ({ output_index, scalar_term });
export const of = (name: string, set: object) => ({ function: { type: "Variable", name }, set });

export const MOF = {
  name: "Kiln",
  version: { major: 1, minor: 7 },
  variables: [{ name: "heat", primal_start: 2 }, { name: "load" }, { name: "price" }, { name: "batch" }],
  objective: {
    sense: "max",
    function: {
      type: "VectorQuadraticFunction",
      constants: [1, 0],
      affine_terms: [inRow(1, term(2, "heat")), inRow(1, term(1, "heat")), inRow(2, term(1, "batch"))],
      quadratic_terms: [inRow(2, product(-4, "heat", "heat")), inRow(2, product(3, "price", "load"))],
    },
  },
  constraints: [
    {
      name: "fuel",
      function: { type: "ScalarAffineFunction", terms: [term(2, "heat"), term(1, "load")], constant: 1 },
      set: { type: "LessThan", upper: 9 },
    },
    {
      name: "mix",
      function: {
        type: "VectorAffineFunction",
        terms: [inRow(1, term(1, "load")), inRow(2, term(1, "batch"))],
        constants: [-1, 2],
      },
      set: { type: "Nonnegatives", dimension: 2 },
    },
    {
      function: {
        type: "ScalarNonlinearFunction",
        root: { type: "node", index: 1 },
        node_list: [
          {
            type: "*",
            args: [
              { type: "node", index: 2 },
              { type: "real", value: 2 },
              { type: "variable", name: "load" },
            ],
          },
          { type: "log1p", args: ["heat"] },
        ],
      },
      set: { type: "EqualTo", value: 3 },
    },
    of("heat", { type: "GreaterThan", lower: 0 }),
    of("heat", { type: "LessThan", upper: 4 }),
    of("load", { type: "Interval", lower: null, upper: 6 }),
    of("price", { type: "Parameter", value: 5 }),
    of("batch", { type: "Semiinteger", lower: 3, upper: 8 }),
  ],
};
