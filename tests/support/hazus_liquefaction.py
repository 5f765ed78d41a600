"""The Hazus liquefaction equations for one site, written out apart from the product's tables."""

# Slope, offset, share of the map unit, threshold PGA and settlement.
CLASSES = {
    "VH": (9.09, 0.82, 0.25, 0.09, 12),
    "H": (7.67, 0.92, 0.20, 0.12, 6),
    "M": (6.67, 1.00, 0.10, 0.15, 2),
    "L": (5.57, 1.18, 0.05, 0.21, 1),
    "VL": (4.16, 1.08, 0.02, 0.26, 0),
}


def by_hand(name, pga_g, m, depth_ft=5):
    """The larger movement in inches, and its probability."""
    slope, offset, share, threshold_g, settlement_in = CLASSES[name]
    k_m = 0.0027 * m**3 - 0.0267 * m**2 - 0.2055 * m + 2.9188
    k_d = 0.0086 * m**3 - 0.0914 * m**2 + 0.4698 * m - 0.9835
    chance = min(max(slope * pga_g - offset, 0), 1) * share / k_m / (0.022 * depth_ft + 0.93)
    r = pga_g / threshold_g
    spread_in = k_d * max(0, 12 * r - 12, 18 * r - 24, 70 * r - 180)
    return (max(spread_in, settlement_in) if chance else 0), chance
