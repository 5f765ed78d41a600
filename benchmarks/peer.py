"""pelicun drawing one Hazus state for each substation. Runs in pelicun's own environment.

Only its speed is of interest, so every curve has the same beta.
"""

import json
import resource
import time

import numpy as np
import pandas as pd
from pelicun import assessment

SITES, TRIALS = 1000, 10_000
CLASSES = {
    "EP.S.L.A": (0.15, 0.29, 0.45, 0.9),
    "EP.S.M.A": (0.15, 0.25, 0.35, 0.7),
    "EP.S.H.A": (0.11, 0.15, 0.2, 0.47),
}


def main() -> None:
    pga_g = np.linspace(0.05, 0.8, SITES)
    locations = [str(site + 1) for site in range(SITES)]
    names = [list(CLASSES)[site % 3] for site in range(SITES)]
    start = time.perf_counter()
    study = assessment.Assessment(
        {"PrintLog": False, "Seed": 1, "NonDirectionalMultipliers": {"ALL": 1.0}}
    )
    columns = pd.MultiIndex.from_tuples([("PGA", location, "1") for location in locations])
    demand = pd.DataFrame(np.tile(pga_g, (TRIALS, 1)), columns=columns)
    units = pd.DataFrame([["g"] * SITES], ["Units"], columns)
    study.demand.load_sample(pd.concat([units, demand]))
    by_class = pd.Series(locations).groupby(names).agg(",".join)
    components = pd.DataFrame(
        {"Units": "ea", "Location": by_class, "Direction": "1", "Theta_0": "1"}
    )
    study.stories = SITES
    study.asset.load_cmp_model({"marginals": components})
    study.asset.generate_cmp_sample(TRIALS)
    curves = {
        ("Demand", "Directional"): 1,
        ("Demand", "Offset"): 0,
        ("Demand", "Type"): "Peak Ground Acceleration",
        ("Demand", "Unit"): "g",
        ("Incomplete", ""): 0,
    }
    rows = {
        name: {
            **curves,
            **{
                (f"LS{state}", key): value
                for state, median in enumerate(medians, 1)
                for key, value in (("Family", "lognormal"), ("Theta_0", median), ("Theta_1", 0.5))
            },
        }
        for name, medians in CLASSES.items()
    }
    study.damage.load_model_parameters([pd.DataFrame.from_dict(rows, orient="index")], set(CLASSES))
    study.damage.calculate()
    seconds = time.perf_counter() - start
    if len(study.damage.ds_model.sample) != TRIALS:
        raise RuntimeError("pelicun did not draw every trial")
    print(
        json.dumps(
            {"seconds": seconds, "mib": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024}
        )
    )


if __name__ == "__main__":
    main()
