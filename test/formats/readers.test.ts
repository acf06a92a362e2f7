import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { applyFunction } from "../../src/problem/formats/functions.js";
import { Graph } from "../../src/problem/formats/graph.js";
import { loadProblem, restoreProblem, withConstraints } from "../../src/problem/load.js";
import { type Problem, variableNames } from "../../src/problem/problem.js";
import { refusal, scratch, valuesAt } from "../problem/support.js";
import { COL, MOF, MPS, NL, of, ROW } from "./samples.js";

const { write } = scratch();
const load = (name: string, content: string | Buffer, options = {}) => loadProblem(write(name, content), options);
const loadTank = (options = {}) => load("tank.nl", NL, options);
write("tank.col", COL);
write("tank.row", ROW);
const mof = (change: object) => JSON.stringify({ ...MOF, ...change }, null, 1);
const senses = ({ objectives }: Problem) => objectives.map(({ name, sign }) => `${sign > 0 ? "min" : "max"} ${name}`);
const domains = ({ blocks, lower, upper, discrete }: Problem) =>
  variableNames(blocks).map(
    (name, j) => `${name} ${lower[j]} ${upper[j]}${discrete.some(({ variable }) => variable === j) ? " whole" : ""}`,
  );
const meaning = (problem: Problem) => [
  senses(problem),
  domains(problem),
  valuesAt(
    problem,
    problem.lower.map((_, j) => j + 1),
  ),
];

describe("an .nl file", () => {
  it("gives its bounds, integers, senses, first guesses and names", async () => {
    const problem = await loadTank();
    expect(meaning(problem)).toEqual([
      ["min cost", "max yield"],
      [
        "radius 0.5 4",
        "rings[1] 0 2 whole",
        "rings[2] 1 5 whole",
        "flow[north,3] 0 Infinity",
        "lid 0 1 whole",
        "spare -Infinity 9 whole",
      ],
      { cost: 3 + Math.exp(2), yield: 5, count: 3, wall: -21, "balance.lower": 10, "balance.upper": -12 },
    ]);
    expect(problem.blocks[1]).toMatchObject({ name: "rings", size: 2 });
    expect([...problem.start!]).toEqual([1.5, NaN, 2, NaN, NaN, NaN]);
    expect(problem.warnings).toEqual(['The suffix "priority" is not used.']);
  });

  it("has plain names without its .col and .row, and refuses those of another model", async () => {
    expect(Object.keys(meaning(await load("bare.nl", NL))[2])).toEqual([
      "f1",
      "f2",
      "c[3]",
      "c[1]",
      "c[2].lower",
      "c[2].upper",
    ]);
    write("stale.row", `${ROW}extra\n`);
    expect((await refusal(() => load("stale.nl", NL))).reason).toMatch(/has 7 names, and should have 6/);
  });

  it.each([
    [" 1 1 0 0 0 0", " 1 1 1 0 0 0", /complementarity/, 3],
    [" 6 4 2 1 1", " 6000000 4 2 1 1", /limit of 2,000,000 variables/, 2],
    ["S0 1 priority", "F0 1 -1 steam", /imported function "steam"/, 11],
    ["o44", "o74", /operator "alldiff"/, 31],
    ["o44", "o99", /no operator 99/, 31],
    ["o5\nv0", "o5\nv6", /used before its segment/, 16],
    ["n7", "n7 8", /end of the line/, 34],
    ["n7", "n1e999", /infinite/, 34],
    ["4 -3", "4 -3x", /Expected a number/, 63],
    ["C3", "C2", /C2 is repeated/, 26],
  ])("refuses %j changed to %j, at its line", async (from, to, reason, line) => {
    expect(await refusal(() => load("bad.nl", NL.replace(from, to)))).toMatchObject({
      reason: expect.stringMatching(reason),
      line,
    });
  });
});

describe("an MPS file", () => {
  const expected = [
    ["max profit", "max waste"],
    [
      ...["plank 0 Infinity", "crate 1 Infinity whole", "stool 0 1 whole", "a 2.5 2.5", "b -Infinity Infinity"],
      ...[
        "c -Infinity Infinity",
        "d -Infinity -2",
        "e 0 1 whole",
        "f -3 6 whole",
        "g 0 9",
        "h 0 Infinity",
        "g.on 0 1 whole",
      ],
    ],
    {
      ...{ profit: 35, waste: -1.5, exact: 60, "saw.lower": 26, "saw.upper": -36, "order.lower": 4, "order.upper": -7 },
      ...{ "up.lower": 0, "up.upper": -4, "down.lower": -5, "down.upper": 1, "g.least": 14, "g.most": -98 },
    },
  ];

  it("gives its ranges, bounds, markers, sense and constant, and says what it chose", async () => {
    const problem = await load("mill.mps", MPS);
    expect(meaning(problem)).toEqual(expected);
    expect(problem.warnings.join("\n")).toMatch(/Only the first, "RHS".*\n.*binary: "stool".*\n.*no lower bound: "d"/);
  });

  it("may be free, with no names for its sets", async () => {
    const free = MPS.replace(/.*OTHER.*\n/, "")
      .replace(/ (RHS|RNG|BND) /g, " ")
      .replace("E\n    MAX", "E MAXIMIZE");
    expect(meaning(await load("mill.mop", free.replace(/ +/g, " ")))).toEqual(expected);
  });

  it("may be fixed, with blanks in its names and a column left blank", async () => {
    const spaced = (text: string) => text.replaceAll("plank", "pl nk").replaceAll("waste", "w ste");
    const problem = await load("mill.mps", spaced(MPS.replace("plank     waste", "          waste")));
    expect(meaning(problem)).toEqual(JSON.parse(spaced(JSON.stringify(expected))));
  });

  it.each([
    ["QUADOBJ\n plank plank 4\n plank crate 5", "profit", 35 + 2 + 10],
    ["QMATRIX\n plank plank 4\n plank crate 5\n crate plank 5", "profit", 35 + 2 + 10],
    ["QSECTION waste\n crate crate 1", "waste", -1.5 + 2],
    ["QCMATRIX exact\n plank plank 4\n plank crate 5\n crate plank 5", "exact", 60 + 4 + 20],
  ])("may have %j", async (section, name, value) => {
    expect(meaning(await load("square.mps", MPS.replace("ENDATA", `${section}\nENDATA`)))[2][name]).toBe(value);
  });

  it.each([
    ["OBJSENSE\n    MAX\n", "", ["min profit", "min waste"]],
    ["* A mill.\nNAME          MILL\nOBJSENSE\n    MAX", "*SENSE:Maximize\nNAME", ["max profit", "max waste"]],
    ["ROWS", "OBJNAME\n waste\nROWS", ["max waste"]],
    ["N  waste", "N  waste 2 -1 0 0", ["max profit", "min waste"]],
    [/waste/g, "crate", ["max profit", "max crate_2"]],
  ])("with %j changed to %j has the objectives %j", async (from, to, objectives) => {
    expect(senses(await load("sense.mps", MPS.replace(from, to)))).toEqual(objectives);
  });

  it.each([
    ["ENDATA", "SOS\n a 1\nENDATA", /Expected S1 or S2/, 50],
    ["ENDATA", "INDICATORS\n IF saw e\nENDATA", /Expected IF/, 50],
    ["ENDATA", "CSECTION k 0 QUAD\n a\nENDATA", /a cone/, 49],
    ["RANGES", "RANGERS", /no section "RANGERS"/, 33],
    ["stool     down", "stool     dawn", /no row "dawn"/, 18],
    ["1.0D1", "1,0D1", /Expected a number/, 17],
    ["waste             -1.5", "saw               -1.5", /two entries/, 15],
    [" FR BND       b", " XX BND       b", /no kind of bound/, 40],
    ["g                    9", "g                 1e30", /semicontinuous variable "g"/, 49],
    ["ENDATA\n", "", /no ENDATA/, 48],
  ])("refuses %j changed to %j, at its line", async (from, to, reason, line) => {
    expect(await refusal(() => load("bad.mps", MPS.replace(from, to)))).toMatchObject({
      reason: expect.stringMatching(reason),
      line,
    });
  });
});

describe("a .mof.json file", () => {
  it("gives its functions, sets and parameters", async () => {
    const problem = await load("kiln.mof.json", mof({}));
    expect(meaning(problem)).toEqual([
      ["max f1", "max f2"],
      ["heat 0 4", "load -Infinity 6", "batch 0 8 whole", "batch.on 0 1 whole"],
      {
        f1: 4,
        f2: 31,
        "c[4]": 4 * Math.LN2 - 3,
        fuel: -4,
        "mix[1]": -1,
        "mix[2]": -5,
        "batch.least": 9,
        "batch.most": -29,
      },
    ]);
    expect([problem.source.name, problem.parameters, problem.start![0]]).toEqual(["kiln", ["price"], 2]);
    expect(meaning(await load("kiln.mof.json", mof({}), { set: { price: "2 * 3" } }))[2]["f2"]).toBe(37);
  });

  const nonlinear = (...node_list: object[]) => ({
    objective: {
      sense: "min",
      function: { type: "ScalarNonlinearFunction", root: { type: "node", index: 1 }, node_list },
    },
  });
  it.each([
    [{ constraints: [of("heat", { type: "SecondOrderCone", dimension: 1 })] }, /set "SecondOrderCone"/],
    [{ constraints: [of("heat", { type: "Complements", dimension: 2 })] }, /set "Complements"/],
    [{ constraints: [of("hat", { type: "Integer" })] }, /no variable "hat"/],
    [{ constraints: [of("heat", { type: "LessThan" })] }, /"upper" is missing/],
    [nonlinear({ type: "erf", args: ["heat"] }), /operator "erf"/],
    [nonlinear({ type: "sin", args: [{ type: "node", index: 1 }] }), /limit/],
    [{ version: { major: 2, minor: 0 } }, /too new/],
  ])("refuses %j, at a line", async (change, reason) => {
    const error = await refusal(() => load("bad.mof.json", mof(change)));
    expect([error.reason, error.line! > 1]).toEqual([expect.stringMatching(reason), true]);
  });

  const { cos, sin, tan, cosh, sinh, tanh, PI } = Math;
  it.each(
    Object.entries({
      ...{
        cbrt: Math.cbrt,
        log2: Math.log2,
        expm1: Math.expm1,
        sign: Math.sign,
        exp2: (a) => 2 ** a,
        abs2: (a) => a * a,
      },
      ...{ sec: (a) => 1 / cos(a), csc: (a) => 1 / sin(a), cotd: (a) => 1 / tan((a * PI) / 180), inv: (a) => 1 / a },
      ...{
        sech: (a) => 1 / cosh(a),
        csch: (a) => 1 / sinh(a),
        coth: (a) => 1 / tanh(a),
        sind: (a) => sin((a * PI) / 180),
      },
      ...{
        asec: (a) => Math.acos(1 / a),
        acoth: (a) => Math.atanh(1 / a),
        acotd: (a) => (Math.atan(1 / a) * 180) / PI,
      },
    }),
  )("may use %s", (name, plain) => {
    for (const a of name === "log2" ? [1.7] : [1.7, -2.3])
      expect(applyFunction(new Graph(), name, [a])).toBeCloseTo(plain(a), 12);
  });
});

describe.each([
  ["model.nl", NL],
  ["model.mps", MPS],
  ["model.mof.json", mof({})],
])("%s", (name, text) => {
  it("reads alike with CRLF, tabs, a byte-order mark, UTF-16 and gzip, and from its stored source", async () => {
    const problem = await load(name, text);
    const marked = `\ufeff${text.replaceAll("\n", "\r\n")}`;
    for (const content of [marked, text.replace(/ +/g, "\t"), Buffer.from(marked, "utf16le")]) {
      expect(meaning(await load(name, content))).toEqual(meaning(problem));
    }
    const zipped = await load(`${name}.gz`, gzipSync(text));
    expect(zipped.source).toEqual(problem.source);
    expect(meaning(await restoreProblem(JSON.parse(JSON.stringify(problem.source))))).toEqual(meaning(problem));
  });

  it("is refused if it is cut after any line", async () => {
    for (let end = 0; end < text.trimEnd().length; end = text.indexOf("\n", end) + 1 || Infinity) {
      await refusal(() => load(name, text.slice(0, end)));
    }
    expect((await refusal(() => load(`${name}.gz`, gzipSync(text).subarray(0, 99)))).reason).toMatch(
      /gzipped file is damaged/,
    );
  });
});

it("holds the limit on bytes after gunzip", async () => {
  const member = gzipSync(Buffer.alloc(10_000_000, " "));
  expect((await refusal(() => load("large.mps.gz", Buffer.concat(Array(26).fill(member))))).reason).toMatch(
    /limit of 256,000,000 bytes/,
  );
});

it("says how to convert a model's own source", async () => {
  expect((await refusal(() => load("plan.mod", "var x;\nminimize cost: x;\n"))).suggestion).toMatch(/write gmodel/);
});

describe("minimize and maximize", () => {
  it("add variables and bodies, and turn objectives round", async () => {
    const problem = await loadTank({ minimize: ["yield", "wall", "flow[north, 3]"], maximize: "spill" });
    expect(senses(problem)).toEqual(["min cost", "min yield", "min wall", "min flow[north,3]", "max spill"]);
    const objectives = valuesAt({ ...(await restoreProblem(problem.source)), constraints: [] }, [1, 2, 3, 4, 5, 6]);
    expect(objectives).toMatchObject({ wall: 9, "flow[north,3]": 4, spill: 8 });
  });

  it("do the same in a problem file", async () => {
    const definition = {
      variables: { x: { size: 2, bounds: [0, 9] } },
      let: { twice: "2 * x[i] for i in 1..2" },
      subject_to: { cap: "20 >= x[1] * x[2]", band: "1 <= x[i]^2 <= 50 for i in 1..2" },
    };
    const problem = await loadProblem(definition, { minimize: ["x[2]", "twice[1]"], maximize: ["cap", "band[2]"] });
    expect(valuesAt({ ...problem, constraints: [] }, [3, 5])).toEqual({
      "x[2]": 5,
      "twice[1]": 6,
      cap: 15,
      "band[2]": 25,
    });
  });

  it.each([
    [{ minimize: ["radios"] }, /Did you mean "radius"/],
    [{ maximize: ["count"] }, /an equality/],
    [{ minimize: ["lid"], maximize: ["lid"] }, /twice/],
    [{ set: { n: 1 } }, /no such parameter/],
  ])("refuse %j", async (options, message) => {
    expect((await refusal(() => loadTank(options))).message).toMatch(message);
  });
});

it("lets further constraints name imported variables and objectives", async () => {
  const problem = withConstraints(await loadTank(), [
    "flow[north, 3] + rings[2] <= yield",
    "`flow[north,3]` <= radius",
  ]);
  expect(valuesAt(problem, [1, 2, 3, 4, 5, 6])).toMatchObject({ where1: 2, where2: 3 });
});

describe("the argument of a jump is rounded as it is written", () => {
  // In doubles, (0.621 + 1.185) - 2 is above -0.194, though 0.621 + 1.185 is not above 2 - 0.194.
  const expected = Number(0.621 + 0.5 * 2.37 - 2 <= -0.194);

  it("in an .nl file", async () => {
    const header = "g3 1 1 0\n2 0 1 0 0\n0 1\n0 0\n0 2 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n";
    const body = "O0 0,o23,o0,o0,v0,o2,n0.5,v1,n-2,n-0.194,b,3,3,".replaceAll(",", "\n");
    expect(valuesAt(await load("jump.nl", header + body), [0.621, 2.37])).toEqual({ f1: expected });
  });

  it("in MathOptFormat", async () => {
    const sum = { type: "+", args: ["a", { type: "*", args: [0.5, "b"] }, -2] };
    const root = { type: "<=", args: [{ type: "node", index: 1 }, -0.194] };
    const objective = { sense: "min", function: { type: "ScalarNonlinearFunction", root, node_list: [sum] } };
    const text = mof({ variables: [{ name: "a" }, { name: "b" }], objective, constraints: [] });
    expect(valuesAt(await load("jump.mof.json", text), [0.621, 2.37])).toEqual({ f1: expected });
  });
});

describe("files as tools leave them", () => {
  const bare = (header: string, body: string) =>
    `g3 1 1 0\n${header.replaceAll("|", "\n")}\n${body.replaceAll("|", "\n")}\n`;
  const THREE = "3 0 1 0 0|0 1|0 0|0 3 0|0 0 0 1|0 0 0 0 0|0 0|4 7|0 0 0 0 0";
  const SUM = "O0 0|o54|3|v0|v1|v2|b|3|3|3";

  it("reads the powers that SCIP writes, and an older header", async () => {
    const powers = "O0 0|o54|3|o76|v0|n3|o77|v1|o78|n2|v2|b|3|3|3";
    const older = THREE.replace("0 3 0", "0 3").replace("0 0 0 0 0", "0 0");
    expect(
      valuesAt(await load("powers.nl", bare(older.replace("0 0|4 7", "5 1|4 7"), `${powers}|G0 1|0 0`)), [2, 3, 4]),
    ).toEqual({ f1: 8 + 9 + 16 });
  });

  it("takes an index for a name, where the names have numbers in them", async () => {
    write("shares.col", "x[0.25]\nx[a]\nx[1]\n");
    const problem = withConstraints(await load("shares.nl", bare(THREE, SUM)), [
      "x[1] <= 0",
      "x[0.25] <= 0",
      "x[a] <= 0",
    ]);
    expect(valuesAt(problem, [10, 20, 30])).toMatchObject({ where1: 30, where2: 10, where3: 20 });
    expect((await refusal(() => withConstraints(problem, ["x[2] <= 0"]))).reason).toMatch(/out of range/);
  });

  it.each([
    ["4 7", false],
    ["0 0", true],
    ["4 3", true],
  ])("with the name lengths %s, doubts the .col file: %s", async (lengths, doubts) => {
    write("left.col", "coal\nwind\ngas\n");
    const { warnings } = await load("left.nl", bare(THREE.replace("4 7", lengths), SUM));
    expect(warnings.some((warning) => warning.includes(".col"))).toBe(doubts);
  });

  it("reads repeated zeros and text after ENDATA", async () => {
    const text = "NAME\nROWS\n N obj\n L c\nCOLUMNS\n x obj 1 c 0\n x c 0\n x c 2\nENDATA\nIMPORTANCES\nx 2\n";
    const problem = await load("after.mps", text);
    expect(valuesAt(problem, [3])).toEqual({ obj: 3, c: 6 });
    expect(problem.warnings.join()).toMatch(/after ENDATA/);
  });

  it("warns that a constraint's body has lost its constant, and finds a name within a longer one", async () => {
    const text = "min\n cost: x\nst\n GlobalConstraint_co2#7: 2 x <= 970\nend\n";
    expect((await refusal(() => load("grid.lp", text, { minimize: ["co2"] }))).suggestion).toContain(
      '"GlobalConstraint_co2#7"',
    );
    for (const options of [{ minimize: ["GlobalConstraint_co2#7"] }, { where: "`GlobalConstraint_co2#7` <= 5" }])
      expect((await load("grid.lp", text, options)).warnings.join()).toMatch(/moved any constant/);
  });

  it("reads Infinity in JSON, and merge keys in YAML", async () => {
    const json = await load(
      "python.json",
      '{"variables": {"x": [-Infinity, 2], "y": [0, Infinity]}, "minimize": {"f": "x * y"}}',
    );
    expect(domains(json)).toEqual(["x -Infinity 2", "y 0 Infinity"]);
    const yaml =
      "variables:\n  x: &a { bounds: [0, 3], type: integer }\n  y: { bounds: [1, 2], <<: *a }\nminimize: { f: x * y }";
    expect(domains(await load("merged.yaml", yaml))).toEqual(["x 0 3 whole", "y 1 2 whole"]);
  });
});
