"""The search tree behind `bnb` and GSPA+'s proofs."""
