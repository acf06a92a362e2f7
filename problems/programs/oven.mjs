// A long chain of steps, with an object for its state: an oven that radiates, by its energy and its last temperature.
export default {
  parameters: { steps: 2000 },
  variables: { power: { size: 4, bounds: [0, 2] } },
  model: {
    symbolic: true,
    outputs: ["energy", "heat"],
    evaluate({ power, steps }) {
      const oven = { heat: 0.2, energy: 0 };
      let t = 0;
      while (t < steps) {
        const now = power[Math.floor((4 * t++) / steps)];
        oven.heat += (now - oven.heat ** 4) / steps;
        oven.energy += (now * now) / steps;
      }
      return oven;
    },
  },
  minimize: ["energy"],
  maximize: ["heat"],
};
