"""From standby groups, crews and dynamic gates, as written, to a system's `Dynamics`."""
