parameters:
  price: { wool: 90, foam: 200, cork: 300 }
  conductivity: { wool: 0.04, foam: 0.025, cork: 0.045 }
  window_price: [10, 16, 30]
  window_loss: [1.2, 0.6, 0.25]
variables: { material: { values: [wool, foam, cork] }, panes: { bounds: [1, 3], type: integer }, depth: [0.02, 0.3] }
minimize:
  cost: price[material] * depth + window_price[panes]
  loss: 1 / (0.5 + depth / conductivity[material]) + window_loss[panes]
