import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { joinedChecksum } from "../../src/run/records.js";
import { range, seeded } from "../fronts/plain.js";

test.each(range(1, 20))("the checksums of two pieces give that of both: seed %i", (seed) => {
  const random = seeded(seed);
  const [a, b] = [50, 2 ** seed].map((most) => Buffer.alloc(1 + Math.floor(most * random())).map(() => 256 * random()));
  expect(joinedChecksum(crc32(a), crc32(b), b.length)).toBe(crc32(Buffer.concat([a, b])));
});
