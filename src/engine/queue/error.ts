/** Redis or the workers cannot be reached, or none of them can do the work. `message` never holds a password. */
export class QueueError extends Error {
  override readonly name = "QueueError";
}
