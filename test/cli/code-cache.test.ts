import { expect, test } from "vitest";
import { launch, MAIN, scratch } from "../run/support.js";

/** Poses as the release that it is told, and counts the scripts that are given a code cache. */
const SPY = `const vm = require("node:vm");
Object.defineProperty(process, "version", { value: process.env.RELEASE });
let cached = 0;
vm.Script = class extends vm.Script {
  constructor(source, options) {
    cached += Number(Boolean(options.cachedData));
    super(source, options);
  }
};
process.on("exit", () => console.error(cached));`;

test("a code cache is used only by the Node that made it", async () => {
  const spy = scratch({ "spy.cjs": SPY })("spy.cjs");
  const cachesUnder = async (release) => {
    const env = { ...process.env, RELEASE: release };
    const { status, stderr } = await launch(process.execPath, ["-r", spy, MAIN, "--version"], { env });
    expect(status).toBe(0);
    return Number(stderr);
  };
  expect(await cachesUnder(process.version)).toBeGreaterThan(0);
  expect(await cachesUnder(`${process.version}1`)).toBe(0);
});
