import type { NdArray } from "ndarray";

/** Points × objectives, every objective minimised. */
export type Points = NdArray<Float64Array>;

/** Coordinate j of point i is `data[i * dimension + j]`. */
export interface PointSet {
  data: Float64Array;
  count: number;
  dimension: number;
}

/** A packed copy, whatever the strides of the view. `role` names the argument in errors. */
export function packPoints(points: Points, role: string): PointSet {
  if (points.shape.length !== 2 || points.shape[1] < 1) {
    throw new RangeError(`The ${role} must be a matrix of points × objectives, not of shape [${points.shape}].`);
  }
  const [count, dimension] = points.shape;
  const [rowStride, columnStride] = points.stride;
  const data = new Float64Array(count * dimension);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < dimension; j++) {
      const value = points.data[points.offset + i * rowStride + j * columnStride];
      if (!Number.isFinite(value)) {
        throw new RangeError(`The ${role} must be finite, but row ${i + 1}, column ${j + 1} is ${value}.`);
      }
      data[i * dimension + j] = value;
    }
  }
  return { data, count, dimension };
}
