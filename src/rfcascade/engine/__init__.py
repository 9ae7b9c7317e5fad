"""The one engine. It loops over stages and broadcasts over cases, in a few passes that each run only when needed.

`plan` analyses the graph, `passage` follows one frequency through it, `sums` adds up noise and distortion,
`evaluation` ties those together for a chain, and `metrics` turns them into the figures that users see.
"""
