// The wing of wing.yaml, with its model in TypeScript: paretobox solve problems/models/wing.ts
import { defineProblem } from "paretobox";

const AIR_DENSITY = 1.225;

export default defineProblem({
  parameters: { speed: 50, weight: 9000 },
  variables: { span: [5, 15], chord: [0.5, 2], angle: [0.01, 0.2] },
  model: {
    outputs: ["lift", "drag", "mass"],
    // It may also be async.
    evaluate({ span, chord, angle, speed }) {
      const [area, aspect] = [span * chord, span / chord];
      const force = ((AIR_DENSITY * speed ** 2) / 2) * area;
      const liftCoefficient = (2 * Math.PI * angle * aspect) / (aspect + 2);
      const dragCoefficient = 0.009 + liftCoefficient ** 2 / (0.85 * Math.PI * aspect);
      const lift = force * liftCoefficient;
      const [skin, spar] = [6 * area, 5e-5 * lift * span * aspect];
      return { lift, drag: force * dragCoefficient, mass: skin + spar };
    },
  },
  minimize: ["drag", "mass"],
  subject_to: { flies: "lift >= weight" },
});
