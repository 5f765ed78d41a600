import numpy as np
import pytest
from scipy.stats import norm

from gridquake.core.assets.inventory import Design, ItemGroup, infer_inventory
from gridquake.core.assets.states import StateRules
from gridquake.core.assets.substation_damage import ComponentModel
from gridquake.core.assets.whole_facility import facility_damage
from gridquake.core.base.tables import TABLES, Tables
from gridquake.core.fragility.catalogue import Catalogue, with_proposed_curves
from gridquake.core.hazard.sampling import SiteHazard
from support import expected, item_by_item

CATALOGUE = Catalogue(Tables())
PGA_G = np.concatenate(
    [[0], np.random.default_rng(1).lognormal(-1, 1.3, 400), np.arange(0, 2.5, 0.05)]
)


def test_every_row_of_every_table_has_a_source():
    for path in TABLES.iterdir():
        assert Tables().table(path.stem)["source"].notna().all(), path.name


def test_every_curve_gives_probabilities_and_a_bounded_loss():
    for name, fragility in CATALOGUE.classes.items():
        modes = fragility.mode_probabilities(PGA_G)
        undamaged = 1 - fragility.exceedance(PGA_G)[0]
        assert ((modes >= 0) & (modes <= 1)).all(), name
        assert modes.sum(axis=0) + undamaged == pytest.approx(1), name
        assert (fragility.loss_ratio(PGA_G) <= 1 + 1e-12).all(), name
        assert undamaged[0] == 1, name


def test_random_inventories_give_states_that_sum_to_one_and_a_loss_within_the_value():
    random, model = np.random.default_rng(2), ComponentModel(CATALOGUE)
    usable = [
        equipment_class
        for equipment_class in CATALOGUE.classes.values()
        if equipment_class.kind in (*item_by_item.MINOR, "transformer")
    ]
    hazard = SiteHazard(
        PGA_G[::9], random.exponential(5, len(PGA_G[::9])), random.random(len(PGA_G[::9]))
    )
    for _ in range(25):
        classes = [usable[index] for index in random.integers(len(usable), size=6)]
        listed = tuple(
            ItemGroup(
                int(random.choice([115, 230])),
                c.kind,
                int(random.integers(3, 30)),
                ((c.name, 1.0),),
                c.phases,
            )
            for c in classes
        )
        inventory = infer_inventory(Design(230, listed=listed), CATALOGUE)
        states = np.diff(model.outcome_at_most(inventory, hazard), axis=0, prepend=0, append=1)
        assert (states >= -1e-12).all()
        assert states.sum(axis=0) == pytest.approx(1)
        assert (
            sum(g.count * g.item_share * model.item_damage(g, hazard)[1] for g in inventory.groups)
            <= 1 + 1e-9
        ).all()


def test_four_node_curves_and_crossing_modes():
    gasket, one_break = CATALOGUE.classes["TR1"].exceedance(np.array([0.24, 0.25, 0.5, 0.75]))[:2]
    assert gasket == pytest.approx([0, norm.cdf(-1), 0.5, norm.cdf(1)])
    assert one_break[3] == pytest.approx(norm.cdf(-0.5))
    # At 0.3 g CB72's first column is likelier to fail than its head, so the head is never the worst.
    assert CATALOGUE.classes["CB72"].mode_probabilities(0.3)[0] == 0


def test_the_proposed_set_replaces_two_classes():
    proposed = Catalogue(with_proposed_curves(Tables())).classes
    assert proposed["DS3"].exceedance(0.35)[0] == proposed["CB72"].exceedance(0.15)[0] == 0.5
    assert proposed["DS2"] == CATALOGUE.classes["DS2"]


@pytest.mark.parametrize(
    "row", expected("hazus_states_pelicun").values.tolist(), ids=lambda row: f"{row[0]}-{row[1]}"
)
def test_hazus_states_match_pelicun(row):
    name, pga_g, _, *damaged = row
    chances, _ = facility_damage(CATALOGUE, ((name, 1.0),), SiteHazard.shaking(np.array([pga_g])))
    assert chances[:, 0] == pytest.approx(damaged, abs=1e-4)


def test_three_phase_transformers_count_as_three_sound_ones():
    listed = (
        ItemGroup(115, "transformer", 1, (("TR2", 1.0),), 3),
        ItemGroup(115, "transformer", 2, (("TR1", 1.0),)),
    )
    inventory = infer_inventory(Design(115, listed=listed), CATALOGUE)
    assert inventory.value_usd == 5e6
    failure = {group: np.array([0.3 * (group.kind == "transformer")]) for group in inventory.groups}
    outcomes = np.diff(
        StateRules(Tables()).outcome_at_most(inventory, failure)[:, 0], prepend=0, append=1
    )
    assert outcomes == pytest.approx(
        [0.7**3, 0.7 - 0.7**3, 0, 0, 0.3 * 0.49, 0, 0.3 * 0.42, 0.3 * 0.09]
    )
