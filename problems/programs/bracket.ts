// A bracket of two bars that carries a load: its mass against its sag.
import { defineProblem } from "paretobox";

function bar(area: number, length: number, force: number) {
  return { mass: 7850 * area * length, work: (force ** 2 * length) / (210e9 * area), stress: force / area };
}

export default defineProblem({
  variables: { area: { size: 2, bounds: [1e-4, 1e-2] }, height: [1, 3] },
  model: {
    symbolic: true,
    outputs: { mass: 1, sag: 1, stress: 2 },
    evaluate({ area, height }) {
      const bars = [4, 1].map((span, i) => {
        const length = Math.hypot(span, height);
        return bar(area[i], length, (1e5 * (1 - span / 5) * length) / height);
      });
      return {
        mass: bars[0].mass + bars[1].mass,
        sag: (bars[0].work + bars[1].work) / 1e5,
        stress: bars.map(({ stress }) => stress),
      };
    },
  },
  minimize: ["mass", "sag"],
  subject_to: { strength: "stress[i] <= 1e8 for i in 1..2" },
});
