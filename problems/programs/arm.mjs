// Classes, with getters and private fields: an arm of four links that reaches for a point, and bends little.
class Vector {
  constructor(x, y) {
    Object.assign(this, { x, y });
  }

  static polar(length, angle) {
    return new Vector(length * Math.cos(angle), length * Math.sin(angle));
  }

  plus({ x, y }) {
    return new Vector(this.x + x, this.y + y);
  }

  get squared() {
    return this.x ** 2 + this.y ** 2;
  }
}

class Arm {
  #heading = 0;
  tip = new Vector(0, 0);

  add(length, bend) {
    this.#heading += bend;
    this.tip = this.tip.plus(Vector.polar(length, this.#heading));
    return this;
  }
}

export default {
  variables: { bend: { size: 4, bounds: [0, 1] } },
  model: {
    symbolic: true,
    outputs: ["miss", "strain"],
    evaluate: ({ bend }) => ({
      miss: bend.reduce((arm, angle) => arm.add(1, angle), new Arm()).tip.plus(new Vector(-1, -4)).squared,
      strain: bend.reduce((sum, angle) => sum + angle * angle, 0),
    }),
  },
  minimize: ["miss", "strain"],
};
