# Loss of hydraulic power, with made-up figures: give the length of a flight with --flight
components:
  pump:    {rate: 1e-4 /FH, count: 2, description: Engine-driven pump}
  turbine: {rate: 2e-6 /FH, test_interval: 4000 FH, description: Ram-air turbine}
  valve:   {rate: 5e-7 /FH, test_interval: 600 FH, description: Changeover valve}
fault_tree:
  top: no_pressure
  gates:
    no_pressure: all(pump[*]) & (turbine | valve)
