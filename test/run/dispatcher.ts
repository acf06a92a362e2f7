/** A dispatcher that does each order by `perform`, once it is waited for. */
export function dispatcherOf(control, perform, executors) {
  return {
    batches: 0,
    send() {},
    async advance(order) {
      if (control.reason()) return false;
      order.deliver(await perform(order));
      return true;
    },
    close: async () => executors.forEach((executor) => executor.release()),
  };
}
