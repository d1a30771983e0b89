# Three export pumps, of which two carry the whole flow; capacities are barrels a day
components:
  pump:      {capacity: 30000, mttf: 4000 h, mttr: 3 d, count: 3, description: Export pump}
  separator: {capacity: 60000, mttf: 5 y, mttr: 2 d, description: Separator}
structure: min(separator, sum(pump[*]))
