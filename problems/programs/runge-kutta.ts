type Field = (state: number[]) => number[];

/** One step of the classical method of fourth order. */
export function step(field: Field, state: number[], h: number): number[] {
  const along = (slope: number[], length: number): number[] => state.map((value, i) => value + length * slope[i]);
  const k1 = field(state);
  const k2 = field(along(k1, h / 2));
  const k3 = field(along(k2, h / 2));
  const k4 = field(along(k3, h));
  return along(
    k1.map((_, i) => k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]),
    h / 6,
  );
}
