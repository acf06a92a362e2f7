/**
 * The thresholds of the interior-point method, all in scaled units. Where Wächter and Biegler (2006) have the same one,
 * their symbol is given.
 */

export const START = {
  /** The first duality gap, as a share of the distance to the solution in scaled objectives. */
  gap: 0.1,
  /** How far the point is moved inside its bounds, as a share of that distance (κ₁). */
  margin: 0.01,
  /** On a large problem, the gap at a point that violates a constraint by a whole unit. With less, bounds block every step. */
  infeasibleGap: 50,
  /**
   * From this distance on, the front's extent says nothing of how far a large problem's objective has to fall. A sum over
   * many variables falls by many units, and with a smaller gap its inequalities block every step.
   */
  far: 0.25,
  /** The first trust radius, in multiples of that distance. */
  radius: 10,
};

export const MU = {
  most: 0.1,
  least: 1e-10,
  /** μ falls by at least this factor in all, so that active and inactive inequalities can be told apart. */
  leastFall: 1e3,
  /** The next μ is the smaller of μ / `fall` and μ^`power` (1 / κ_μ and θ_μ). */
  fall: 10,
  power: 1.5,
  /** A barrier problem is solved when its errors are within this many μ (κ_ε). */
  tolerance: 10,
};

export const BARRIER = {
  /**
   * Inequalities are relaxed by this share of μ, so that two that meet still leave an interior and their duals stay
   * bounded. The relaxation ends at the second number, below the tolerance.
   */
  relaxation: 0.1,
  leastRelaxation: 1e-12,
  /** A linear term, as a share of μ, that keeps a variable with only one bound from being driven to infinity (κ_d). */
  damping: 1e-2,
  /** A dual stays within this factor of μ / slack (κ_Σ). */
  dualSpread: 1e10,
  /** A slack is set to its inequality's true distance unless that would leave less than this share of it. */
  slackReset: 0.1,
  /** Multipliers above this scale the error in stationarity down, since its rounding grows with them (s_max). */
  largeMultiplier: 100,
  /** Newton steps for the best t, which converge from below within a few. */
  stepsForT: 8,
};

export const STEP = {
  /** The least share of a slack or a dual that one step may use up (τ_min). */
  toBoundary: 0.99,
  /** A second-order correction may use up this share of what the step has left of a slack, */
  correctionToBoundary: 0.9,
  /** which for a row is to leave this share, */
  slackLeft: 0.1,
  /** and is refused if it is this many times as long as the step. */
  longestCorrection: 2,
  /** Duals take at most this many times the share of their step that the line search allowed the slacks. */
  dualLead: 2,
  /** Steps this short are rounding. A few in a row may still settle the multipliers. */
  rounding: 1e-14,
  mostIdle: 5,
};

export const INERTIA = {
  /** Always added to the Hessian, against flat directions. */
  always: 1e-12,
  /** The first shift that is tried, the least, and the largest (δ_w⁰, δ_w^min, δ_w^max). */
  first: 1e-4,
  least: 1e-12,
  most: 1e20,
  /** The next iteration starts from the last shift over this (1 / κ_w⁻). */
  decay: 3,
  /** A shift that does not suffice grows by this factor, or by the second if it is the first ever needed (κ_w⁺). */
  growth: 8,
  firstGrowth: 30,
  /** A shift this slight is rounding, and no sign of a saddle. */
  slight: 1e-4,
  /** A shift this large spoils the step of the multipliers. */
  polluting: 1,
};

export const LINE_SEARCH = {
  mostTrials: 30,
  /** The share of the predicted decrease that a step must achieve (η_φ). */
  armijo: 1e-4,
  /** The share of the violation by which a trial point must improve on the filter (γ_θ, γ_φ). */
  margin: 1e-5,
  /** No trial point may have this many times the first violation, or this many times 1 (θ_max). */
  mostViolation: 10,
  /** Below this violation, a step that promises enough decrease must meet the Armijo condition (θ_min, s_φ, s_θ). */
  smallViolation: 1e-4,
  meritPower: 2.3,
  violationPower: 1.1,
  /** A point with less violation is feasible to rounding, and would block the filter for good. */
  leastViolation: 1e-12,
  /** The relative rounding error of the merit, and how many times a model's noise it may be off. */
  rounding: 1e-14,
  noise: 4,
  /** The step is cut by the first factor twice, and then by the second. */
  backtrack: 0.5,
  fastBacktrack: 0.25,
  /** No shorter step is tried, and one that was cut to below the second length is a stall. */
  shortest: 1e-13,
  stalled: 1e-11,
  /** The trust radius is at least this many times the last step, and shrinks by the second factor after backtracking. */
  radiusGrowth: 4,
  radiusShrinkage: 16,
};

export const RESTORATION = {
  /** The duality gap, as a share of the sum of the squared violations. μ falls by the second factor after a slow step. */
  gap: 0.01,
  muFall: 10,
  /** δ at first, and its limits. It falls by the last factor after a full step, and grows by it after a failed one. */
  firstDamping: 1e-4,
  leastDamping: 1e-12,
  mostDamping: 1e9,
  dampingGrowth: 10,
  /** The fractions of a step that are tried before δ is raised. */
  trials: 4,
  /** A step that leaves more than this share of the squared violations is slow. So many in a row mean a local minimum. */
  slow: 0.98,
  mostSlow: 8,
  /** How often one solve may be restored. Each time it goes this many times closer to the constraints, and starts again so much nearer. */
  most: 4,
  tightening: 100,
  /** How close it goes the first time. */
  violation: 1e-4,
  /** The method is restored once this many iterations in a row have each left more than `slow` of the violation, by short steps. */
  mostJammed: 12,
  shortStep: 0.05,
  /** A mere try at a large problem is given up if its violation has not halved in this many steps shorter than the second number. */
  trialPatience: 8,
  hastyStep: 0.2,
};

export const WARM = {
  /** The first duality gap, in scaled objectives, over the square of the distance. */
  gap: 0.3,
  /** No variable is moved further from a bound than this share of its range. */
  mostInset: 0.1,
  /** A constraint is left out while its slack is this many times the distance. */
  reach: 1,
  /** Mehrotra's second-order term counts fully once the predictor goes 1 / this of its way. */
  secondOrder: 3,
  mostIterations: 50,
  /** It has converged when the mean product is within this many times the last μ. */
  lastMus: 10,
  /** It has diverged when its residual is above 1 and this many times the least so far. */
  divergence: 1e3,
};

export const CROSSOVER = {
  /** An inequality is active if the predictor uses up more than this share of its slack. */
  fall: 0.5,
  /** Ratios dual / slack are compared with those at a μ at least this many times larger. */
  muFall: 100,
  /** An inequality is active if its ratio has grown by this factor since, and is above the second number. */
  growth: 10,
  active: 1e-3,
  /** Below this ratio it is plainly inactive. */
  inactive: 1e-6,
};

export const CUSP = {
  /** A variable this close to a bound, and drawn to it this steeply, is in a cusp. */
  slack: 1e-8,
  slope: 100,
  mostRestarts: 30,
};

/** A point this many units away has run off. */
export const DIVERGED = 1e13;
