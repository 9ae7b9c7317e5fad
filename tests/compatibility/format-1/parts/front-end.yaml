libraries: [library.yaml]
stages:
  - {name: Switch, part: SW-1}
  - {name: Filter, type: filter, loss: 1.2 ± 0.2, passband: [2.11 GHz, 2.17 GHz], order: 3, max_rejection: 50}
  - {name: LNA, part: LNA-1, iip2: 40}
