"""Steps, the formula reader, the prover and verdicts. Nothing here knows about traffic."""
