import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { exampleNames, exampleText, listExamples } from "../../src/problem/examples.js";
import { problemDigest } from "../../src/problem/identity.js";
import { loadProblem, restoreProblem, withConstraints } from "../../src/problem/load.js";
import { refusal, scratch, valuesAt } from "./support.js";

const { folder, write } = scratch();
const TEXT = `# Maße in €
parameters:
  n: 2
  top: [3, 4]
variables:
  größe: { size: n, bounds: [-inf, top] }
  y: [1, 1]
let:
  total: sum(größe[j] for j in 1..n)
minimize: [total]
maximize:
  gain: 2 * y
    - größe[1]
options: { cells: 20, prune: true }
`;
const utf16 = (text: string) => Buffer.from(text, "utf16le");

describe("a problem file", () => {
  it.each([
    ["UTF-8", TEXT],
    ["a byte-order mark", `\ufeff${TEXT}`],
    ["UTF-16", utf16(`\ufeff${TEXT}`)],
    ["UTF-16 with no mark", utf16(TEXT)],
    ["big-endian UTF-16", utf16(`\ufeff${TEXT}`).swap16()],
    ["Windows-1252", Buffer.from(TEXT.replace("€", "\x80").replace("2 *", "2 ×").replace("- g", "\x96 g"), "latin1")],
    ["CR LF", TEXT.replaceAll("\n", "\r\n")],
    ["CR", TEXT.replaceAll("\n", "\r")],
    ["no-break spaces", TEXT.replaceAll(" ", "\u00a0")],
    ["decomposed letters", TEXT.replace("sum(größe", "sum(größe".normalize("NFD"))],
    ["document markers", `---\n${TEXT}...\n`],
  ])("reads the same in %s", async (_, content) => {
    const problem = await loadProblem(write("form.yaml", content));
    expect(problem.blocks).toEqual([
      { name: "größe", offset: 0, size: 2 },
      { name: "y", offset: 2 },
    ]);
    expect([...problem.lower, ...problem.upper]).toEqual([-Infinity, -Infinity, 1, 3, 4, 1]);
    expect(valuesAt(problem, [5, 6, 1])).toEqual({ total: 11, gain: -3 });
    expect(problem.objectives.map(({ sign }) => sign)).toEqual([1, -1]);
    expect([problem.options.cells.value, problem.options.prune.value]).toEqual([20, true]);
  });

  it("may be JSON, a module or a URL", async () => {
    const json = JSON.stringify({ variables: { x: [0, "inf"] }, zeros: { H: "x^2 - 2" } }, null, "\t");
    const inputs = [
      write("p.json", json),
      pathToFileURL(join(folder, "p.json")),
      write("p.mjs", `export default ${json}`),
      write("p.ts", `import { defineProblem } from "paretobox";\nexport default defineProblem(${json} as const);`),
    ];
    for (const input of inputs) expect(valuesAt(await loadProblem(input), [3])).toEqual({ H: 7 });
  });

  const head = "variables: { mass: [0, 1] }\n";
  it.each([
    [`${head}minimize:\n  f: 1 + mas`, 3, 10, "mas", 'Did you mean "mass"'],
    [`${head}minimize:\n  f: >\n    1 +\n    2 * mas\n`, 5, 9, "mas", '"mass"'],
    [`${head}minimize:\n  f: "1\\t\\u002b mas"`, 3, 17, "mas", '"mass"'],
    ['{"variables": {"mass": [0, 1]},\n "minimize": {"f": "2 * mas"}}', 2, 25, "mas", '"mass"'],
    [`${head}minimise: [mass]`, 2, 1, "minimise", '"minimize"'],
    [`${head}constraints: []`, 2, 1, "constraints", '"subject_to"'],
    ["variables:\n  x: { sise: 2 }", 2, 8, "sise", '"size"'],
    [`${head}minimize:\n  f: mass\n  f: 1`, 4, 3, "f", "rename"],
    ['{"variables": {"x": [0, 1],\n  "x": [0, 2]}}', 2, 3, '"x"', "rename"],
    ["variables:\n  x: [2, 1]", 2, 6, "[2, 1]", "lower bound first"],
    ["variables:\n  x: [0, max(1, 2)]", 2, 6, "[0, max(1, 2)]", "uote"],
    ["variables:\n  sin: [0, 1]", 2, 3, "sin", "another name"],
    ["variables:\n  wing span: [0, 1]", 2, 3, "wing span", "wing_span"],
    ["variables:\n\tx: [0, 1]", 2, 1, " ", "spaces"],
    [`${head}let:\n  a: b\n  b: mass`, 3, 6, "b", "Move it above"],
    [`${head}parameters:\n  a: { csv: none.csv }`, 3, 13, "none.csv", "path"],
  ])("has its mistake placed: %j", async (text, line, column, offending, advice) => {
    const file = write("wrong.yaml", text);
    const error = await refusal(() => loadProblem(file));
    expect(error.message.startsWith(`${file}:${line}:${column}: `), error.message).toBe(true);
    const [shown, carets] = error.excerpt.split("\n");
    expect(shown.slice(carets.indexOf("^"), carets.length)).toBe(offending);
    expect(error.suggestion).toContain(advice);
  });

  it.each([
    ["", /empty/],
    [head, /no objectives/],
    ["minimize: { f: 1 }", /no variables/],
    [`${head}minimize: [mass]\nzeros: [mass]`, /not both/],
    [new Uint8Array([80, 75, 3, 4, 0, 0, 0, 0]), /not a text file/],
  ])("is refused if it is %j", async (content, reason) => {
    expect((await refusal(() => loadProblem(write("lacking.yaml", content)))).reason).toMatch(reason);
  });

  it("that is missing gets the nearest name", async () => {
    write("beam.yaml", TEXT);
    expect((await refusal(() => loadProblem(join(folder, "baem.yaml")))).suggestion).toContain("beam.yaml");
    expect((await refusal(() => loadProblem("welded-bean"))).suggestion).toContain("welded-beam");
  });

  it("warns of a variable that nothing uses", async () => {
    const { warnings } = await loadProblem({ variables: { x: [0, 1], y: [0, 1] }, minimize: ["x"] });
    expect(warnings).toEqual([expect.stringContaining('"y"')]);
  });
});

describe("overrides and stored sources", () => {
  const definition = {
    parameters: { k: 1, twice: "2 * k", a: [1, 2] },
    variables: { x: [0, 1] },
    minimize: { f: "twice * x + a[2]" },
  };

  it("take numbers, formulas and lists, and reach the parameters that follow", async () => {
    const problem = await loadProblem(definition, { set: { k: "2^3", a: "[5, 6]" } });
    expect(valuesAt(problem, [1])).toEqual({ f: 22 });
    expect((await refusal(() => loadProblem(definition, { set: { K: 1 } }))).suggestion).toContain('"k"');
  });

  it("read again without their files", async () => {
    write("a.csv", "a\n1\n2\n");
    const file = write("stored.json", JSON.stringify({ ...definition, parameters: { twice: 2, a: { csv: "a.csv" } } }));
    const { source } = await loadProblem(file, { set: { twice: 3 } });
    write("a.csv", "a\n1\n9\n");
    const restored = await restoreProblem(JSON.parse(JSON.stringify(source)));
    expect(valuesAt(withConstraints(restored, ["f <= 1"]), [1])).toEqual({ f: 5, where1: 4 });
    expect(problemDigest(restored.source)).toBe(problemDigest(source));
    expect(problemDigest((await loadProblem(file, { set: { twice: 3 } })).source)).not.toBe(problemDigest(source));
  });
});

describe("the bundled examples", () => {
  it.each(exampleNames())("%s loads, and means the same when printed to a file of its own", async (name) => {
    const problem = await loadProblem(name);
    expect(problem.warnings).toEqual([]);
    const x = problem.lower.map((_, i) => 0.3 + 0.1 * Math.sin(i));
    expect(valuesAt(await loadProblem(write("copy.yaml", exampleText(name))), x)).toEqual(valuesAt(problem, x));
    expect(listExamples().find((example) => example.name === name).description).toMatch(/^[A-Z].*\.$/);
  });

  it("have the welded beam's known cheapest design on all four limits", async () => {
    const values = valuesAt(await loadProblem("welded-beam"), [0.24437, 6.21752, 8.29147, 0.24437]);
    expect(values.cost).toBeCloseTo(2.381, 3);
    for (const name of ["shear", "bending", "weld", "buckling"]) expect(Math.abs(values[name])).toBeLessThan(1);
  });
});
