// An ODE with an imported integrator: the catch of 20 seasons against the stock that is left.
import { defineProblem } from "paretobox";
import { step } from "./runge-kutta.js";

export default defineProblem({
  variables: { effort: { size: 20, bounds: [0, 1] } },
  model: {
    symbolic: true,
    outputs: ["profit", "stock"],
    evaluate({ effort }) {
      let state = [0.8, 0];
      for (const u of effort)
        for (let k = 0; k < 5; k++) state = step(([x]) => [x * (1 - x) - u * x, u * x - 0.3 * u * u], state, 0.1);
      return { stock: state[0], profit: state[1] };
    },
  },
  maximize: ["profit", "stock"],
});
