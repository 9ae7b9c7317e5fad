format: 1
parts:
  LNA-1: {gain: {typ: 18, tol: 1, tempco: -0.015}, nf: {typ: 0.9, max: 1.3}, oip3: 30, op1db: 19, dc_power: 200 mW}
  SW-1: {type: switch, loss: 0.4, iip3: 55, source: illustrative}
