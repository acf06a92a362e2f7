// Conditional expressions, Math.max and Math.abs: a bill with a dearer block, against the load that is shifted.
const bill = (load) => (load > 3 ? 3 + 2.5 * (load - 3) : load);

export default {
  parameters: { wanted: [1, 2, 6, 5, 2, 4] },
  variables: { load: { size: 6, bounds: [0, 8] } },
  model: {
    symbolic: true,
    outputs: ["cost", "shifted"],
    evaluate({ load, wanted }) {
      let [cost, shifted] = [2 * Math.max(...load), 0];
      for (const [hour, own] of load.entries()) {
        cost += bill(own);
        shifted += Math.abs(own - wanted[hour]);
      }
      return { cost, shifted };
    },
  },
  minimize: ["cost", "shifted"],
  subject_to: ["sum(load) == sum(wanted)"],
};
