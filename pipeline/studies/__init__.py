"""Many runs: parameter sweeps and mesh convergence."""
