/**
 * Linear and mixed-integer models with made-up data. Each is written twice: as a problem, the way a user would, and as
 * matrices for the peers. There both objectives are minimised, and a row is [low, high, [column, value]...].
 */

function generator() {
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  return { random, whole: (low, high) => low + Math.floor(random() * (high - low + 1)) };
}

const list = (length, item) => Array.from({ length }, (_, i) => item(i));
const total = (values) => values.reduce((sum, value) => sum + value, 0);
/** JSON has no infinity, and both peers take this for it. */
const NONE = 1e30;

/** With `rents`, a plant ships only if it is open. */
function shipping(plants, markets, spare, rents) {
  const { whole } = generator();
  const [price, smoke] = list(2, () => list(plants, () => list(markets, () => whole(2, 40))));
  const [rent, building] = list(2, () => list(plants, () => whole(...(rents ?? [0, 0]))));
  const demand = list(markets, () => whole(5, 30));
  const most = Math.ceil((spare * total(demand)) / plants);
  const sum = (unit, fixed) =>
    `sum(${unit}[i, j] * ship[i, j] for i in 1..P for j in 1..M)${rents ? ` + dot(${fixed}, open)` : ""}`;
  const [flows, switches] = [plants * markets, rents ? plants : 0];
  const outOf = (i) => list(markets, (j) => [i * markets + j, 1]);
  return {
    problem: {
      parameters: { P: plants, M: markets, price, smoke, demand, ...(rents && { rent, building }) },
      variables: {
        ship: { size: ["P", "M"], bounds: [0, "inf"] },
        ...(rents && { open: { size: "P", type: "binary" } }),
      },
      minimize: { cost: sum("price", "rent"), co2: sum("smoke", "building") },
      subject_to: {
        made: `sum(ship[i, j] for j in 1..M) <= ${most}${rents ? " * open[i]" : ""} for i in 1..P`,
        met: "sum(ship[i, j] for i in 1..P) == demand[j] for j in 1..M",
      },
    },
    matrices: {
      costs: [
        [price, rent],
        [smoke, building],
      ].map(([unit, fixed]) => [...unit.flat(), ...fixed.slice(0, switches)]),
      bounds: [...list(flows, () => [0, NONE]), ...list(switches, () => [0, 1])],
      whole: list(flows + switches, (j) => Number(j >= flows)),
      rows: [
        ...list(plants, (i) => (rents ? [-NONE, 0, ...outOf(i), [flows + i, -most]] : [-NONE, most, ...outOf(i)])),
        ...demand.map((amount, j) => [amount, amount, ...list(plants, (i) => [i * markets + j, 1])]),
      ],
    },
  };
}

export const transport = (plants, markets) => shipping(plants, markets, 1.5);
export const facilities = (sites, customers) => shipping(sites, customers, 4, [100, 500]);

export function knapsack(items) {
  const { whole } = generator();
  const [first, second, weight] = list(3, () => list(items, () => whole(1, 100)));
  const most = Math.floor(total(weight) / 2);
  return {
    problem: {
      parameters: { first, second, weight },
      variables: { x: { size: items, type: "binary" } },
      minimize: { f: "-dot(first, x)", g: "-dot(second, x)" },
      subject_to: { full: `dot(weight, x) <= ${most}` },
    },
    matrices: {
      costs: [first, second].map((values) => values.map((value) => -value)),
      bounds: list(items, () => [0, 1]),
      whole: list(items, () => 1),
      rows: [[-NONE, most, ...weight.map((value, j) => [j, value])]],
    },
  };
}

/** The mean loss in the worst twentieth of the scenarios, against the mean loss in all. */
export function tailRisk(assets, scenarios) {
  const { random } = generator();
  const noise = () => random() + random() + random() - 1.5;
  const risks = list(assets, () => 0.02 + 0.1 * random());
  const gain = list(scenarios, noise).map((market) =>
    risks.map((risk) => Number((risk * (0.1 + market + noise())).toFixed(5))),
  );
  const mean = risks.map((_, i) => total(gain.map((row) => row[i])) / scenarios);
  return {
    problem: {
      parameters: { n: assets, S: scenarios, gain, mean },
      variables: { w: { size: "n", bounds: [0, 0.2] }, level: [-1, 1] },
      minimize: {
        tail: "level + 20 / S * sum(max(0, -sum(gain[s, i] * w[i] for i in 1..n) - level) for s in 1..S)",
        loss: "-dot(mean, w)",
      },
      subject_to: { budget: "sum(w) == 1" },
    },
    matrices: {
      costs: [
        [...list(assets, () => 0), 1, ...list(scenarios, () => 20 / scenarios)],
        [...mean.map((value) => -value), ...list(1 + scenarios, () => 0)],
      ],
      bounds: [...list(assets, () => [0, 0.2]), [-1, 1], ...list(scenarios, () => [0, NONE])],
      rows: [
        [1, 1, ...list(assets, (i) => [i, 1])],
        ...gain.map((row, s) => [0, NONE, ...row.map((value, i) => [i, value]), [assets, 1], [assets + 1 + s, 1]]),
      ],
    },
  };
}

/**
 * A ring of buses with wind, gas and a store each, as energy-system tools write it: every variable is free, every limit is a
 * row, and no emission at all leaves a huge face of designs.
 */
export function network(buses, hours) {
  const { random } = generator();
  const table = (value) => list(buses, (b) => list(hours, (t) => Number(value(b, t).toFixed(4))));
  const wind = table((b, t) => Math.max(0, 0.3 + 0.3 * Math.sin(t / 11 + 2 * b) + 0.3 * (random() - 0.5)));
  const load = table((b, t) => 80 + 30 * Math.sin(t / 3.82 + b) + 10 * random());
  const [sizes, flows] = [
    ["turbines", "store", "line"],
    ["blown", "burnt", "charge", "discharge", "stored", "flow"],
  ];
  const [turbines, store, line] = sizes.map((_, block) => (b) => block * buses + b);
  const [blown, burnt, charge, discharge, stored, flow] = flows.map(
    (_, block) => (b, t) => sizes.length * buses + (block * buses + (b % buses)) * hours + (t % hours),
  );
  const columns = buses * (sizes.length + flows.length * hours);
  const priced = (bySize, fuel) =>
    list(columns, (j) => bySize[Math.floor(j / buses)] ?? (j >= burnt(0, 0) && j < charge(0, 0) ? fuel : 0));
  const free = (size) => ({ size, bounds: ["-inf", "inf"] });
  const always = (text) => `${text} for b in 1..B for t in 1..T`;
  const burntInAll = "sum(burnt[b, t] for b in 1..B for t in 1..T)";
  return {
    problem: {
      parameters: { B: buses, T: hours, wind, load },
      variables: Object.fromEntries([
        ...sizes.map((name) => [name, free("B")]),
        ...flows.map((name) => [name, free(["B", "T"])]),
      ]),
      minimize: {
        cost: `T * (14 * sum(turbines) + 2 * sum(store) + sum(line)) + 30 * ${burntInAll}`,
        co2: `0.4 * ${burntInAll}`,
      },
      subject_to: {
        ...Object.fromEntries(sizes.map((name) => [`${name}_least`, `${name}[b] >= 0 for b in 1..B`])),
        ...Object.fromEntries(flows.slice(0, -1).map((name) => [`${name}_least`, always(`${name}[b, t] >= 0`)])),
        blown_most: always("blown[b, t] <= wind[b, t] * turbines[b]"),
        burnt_most: always("burnt[b, t] <= 150"),
        stored_most: always("stored[b, t] <= store[b]"),
        flow_least: always("flow[b, t] >= -line[b]"),
        flow_most: always("flow[b, t] <= line[b]"),
        storage: always("stored[b, 1 + mod(t, T)] == stored[b, t] + 0.9 * charge[b, t] - discharge[b, t]"),
        balance: always(
          "blown[b, t] + burnt[b, t] + discharge[b, t] - charge[b, t] + flow[1 + mod(b, B), t] - flow[b, t] == load[b, t]",
        ),
      },
    },
    matrices: {
      costs: [priced([14 * hours, 2 * hours, hours], 30), priced([0, 0, 0], 0.4)],
      bounds: list(columns, () => [-NONE, NONE]),
      rows: [
        ...list(flow(0, 0), (j) => [0, NONE, [j, 1]]),
        ...load.flatMap((amounts, b) =>
          amounts.flatMap((amount, t) => {
            const terms = (...pairs) => pairs.map(([column, value]) => [column(b, t), value]);
            return [
              [-NONE, 0, ...terms([blown, 1], [turbines, -wind[b][t]])],
              [-NONE, 150, ...terms([burnt, 1])],
              [-NONE, 0, ...terms([stored, 1], [store, -1])],
              [0, NONE, ...terms([flow, 1], [line, 1])],
              [-NONE, 0, ...terms([flow, 1], [line, -1])],
              [0, 0, [stored(b, t + 1), 1], ...terms([stored, -1], [charge, -0.9], [discharge, 1])],
              [
                amount,
                amount,
                [flow(b + 1, t), 1],
                ...terms([blown, 1], [burnt, 1], [discharge, 1], [charge, -1], [flow, -1]),
              ],
            ];
          }),
        ),
      ],
    },
  };
}

/** Panels and a battery, with the grid, the charge, the discharge and the store in each hour. */
export function microgrid(hours) {
  const { random } = generator();
  const clear = list(hours / 24, (day) => (0.3 + 0.7 * random()) * (0.7 - 0.3 * Math.cos(day / 58)));
  const sun = list(hours, (t) =>
    Number((clear[Math.floor(t / 24)] * Math.max(0, Math.sin(((t % 24) - 6) / 3.82))).toFixed(4)),
  );
  const load = list(hours, (t) => Number((0.5 + 0.4 * random() + Math.exp(-(((t % 24) - 19) ** 2) / 8)).toFixed(4)));
  const [grid, charge, discharge, stored] = list(4, (block) => (t) => 2 + block * hours + (t % hours));
  const bought = (price) => list(4 * hours, (j) => (j < hours ? (price * 8760) / hours : 0));
  const hourly = { size: "T", bounds: [0, "inf"] };
  return {
    problem: {
      parameters: { T: hours, sun, load },
      variables: { panels: [0, 20], battery: [0, 40], grid: hourly, charge: hourly, discharge: hourly, stored: hourly },
      minimize: { cost: "95 * panels + 50 * battery + 0.13 * 8760 / T * sum(grid)", co2: "0.4 * 8760 / T * sum(grid)" },
      subject_to: {
        supply: "grid[t] + sun[t] * panels + discharge[t] - charge[t] >= load[t] for t in 1..T",
        storage: "stored[1 + mod(t, T)] == stored[t] + 0.95 * charge[t] - discharge[t] / 0.95 for t in 1..T",
        capacity: "stored[t] <= battery for t in 1..T",
      },
    },
    matrices: {
      costs: [
        [95, 50, ...bought(0.13)],
        [0, 0, ...bought(0.4)],
      ],
      bounds: [[0, 20], [0, 40], ...list(4 * hours, () => [0, NONE])],
      rows: load.flatMap((amount, t) => [
        [amount, NONE, [0, sun[t]], [grid(t), 1], [charge(t), -1], [discharge(t), 1]],
        [0, 0, [stored(t + 1), 1], [stored(t), -1], [charge(t), -0.95], [discharge(t), 1 / 0.95]],
        [-NONE, 0, [stored(t), 1], [1, -1]],
      ]),
    },
  };
}
