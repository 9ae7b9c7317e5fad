"""The size limits of format 1. Each is enforced before the work that it guards."""

CHAIN_BYTES = 10_000_000
DATA_BYTES = 100_000_000
STAGES = 10_000
#: The characters in the name of a spliced stage, which repeats those of the splices above it.
SPLICED_NAME = 1_000
NESTING = 32
SPLICING = 16
NODES = 1_000_000
DECIBELS = 300.0
SWEEP_POINTS = 10**7
TRIALS = 10**8
#: In one interferer scenario: its tones, and its products near the channel times the stages of the chain.
TONES = 100
PRODUCTS = 200_000
