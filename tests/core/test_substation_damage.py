import numpy as np
import pytest
from scipy.stats import lognorm

from gridquake.core.assets.inventory import Design, infer_inventory, voltage_classes
from gridquake.core.assets.substation_damage import ComponentModel
from gridquake.core.base.errors import InputError
from gridquake.core.base.tables import Tables
from gridquake.core.fragility.catalogue import Catalogue
from gridquake.core.hazard.sampling import SiteHazard
from gridquake.core.options.system import Zone
from support import expected, item_by_item, raster, scenario, sites, squares, tracts

CATALOGUE = Catalogue(Tables())
MODEL = ComponentModel(CATALOGUE)
ONE_TRACT = tracts(squares(0, 0, 1, 1))


def counts(inventory, kind):
    return {group.yard_kv: group.count for group in inventory.of_kind(kind)}


def exact_states(inventory, hazard):
    at_most = MODEL.outcome_at_most(inventory, hazard)[:5, 0]
    return np.diff([0, *at_most, 1])


@pytest.mark.parametrize(
    "row",
    expected("substation_states").to_dict("records"),
    ids=lambda row: str(list(row.values())[:4]),
)
@pytest.mark.slow
def test_states_loss_and_outage_match_the_independent_simulation(row, tmp_path):
    result = scenario(
        sites([(0.5, 0.5)], kv=row["kv_class"]),
        ONE_TRACT,
        raster(tmp_path / "pga.tif", row["pga_g"]),
        pgd=raster(tmp_path / "pgd.tif", row["pgd_in"]),
        zone=Zone.SEISMIC if row["zone"] == "3/4" else Zone.ORDINARY,
        trials=300_000,
    )
    states = [row[f"p_ds{state}"] for state in range(1, 7)]
    assert result.summary.state_chances[0] == pytest.approx(states, abs=0.005)
    assert result.damage.value_usd[0] == row["value_usd"]
    # The table rounds losses to $1,000.
    assert result.damage.loss_usd[0] == pytest.approx(row["loss_usd"], rel=0.02, abs=500)
    for hours in (0, 4, 24, 72):
        share = result.restoration.cell_share_out(hours)[0]
        assert share == pytest.approx(row[f"out_{hours}h"], abs=0.005)


def test_the_reports_own_example():
    circuits = ((500, "circuit", 2), (230, "circuit", 8), (115, "circuit", 12))
    inventory = infer_inventory(Design(500, counts=circuits), CATALOGUE)
    assert counts(inventory, "transformer") == {500: 4, 230: 13, 115: 19}
    assert counts(inventory, "breaker") == {500: 6, 230: 20, 115: 29}
    assert counts(inventory, "switch") == {500: 12, 230: 40, 115: 58}
    assert counts(inventory, "wave_trap") == {500: 2, 230: 4, 115: 6}
    assert inventory.value_usd == 4 * 3e6 + 13 * 2e6 + 19 * 1e6


def test_voltage_class_boundaries():
    kv = np.array([33, 164.9, 165, 350, 351, 765])
    assert voltage_classes(kv, Tables()).tolist() == [115, 115, 230, 230, 500, 500]


def test_a_given_count_feeds_those_that_follow_from_it():
    inventory = infer_inventory(
        Design(115, counts=((115, "transformer", 4), (115, "switch", 5))), CATALOGUE
    )
    assert [counts(inventory, kind)[115] for kind in ("breaker", "switch", "arrester")] == [6, 5, 4]
    assert inventory.value_usd == 4e6


def test_a_switching_station_has_half_the_value_and_no_transformers():
    inventory = infer_inventory(Design(230, stated_switching=True), CATALOGUE)
    assert inventory.value_usd == 10.5e6
    assert not inventory.of_kind("transformer")
    assert sum(group.count * group.item_share for group in inventory.groups) == pytest.approx(1)


def test_too_few_transformers_are_refused_with_the_row(tmp_path):
    with pytest.raises(InputError, match=r"sites, row 2.*three-phase"):
        scenario(
            sites([(0, 0), (1, 1)], kv=115, tr115=[None, 2]),
            ONE_TRACT,
            raster(tmp_path / "a.tif", 0.3),
        )


DESIGNS = [
    Design(500, counts=((500, "circuit", 2), (230, "circuit", 8), (115, "circuit", 12))),
    Design(500, counts=((500, "circuit", 13), (230, "circuit", 37), (115, "circuit", 59))),
    Design(230, Zone.ORDINARY, stated_switching=True),
    Design(230, counts=((115, "circuit", 0), (230, "circuit", 1)), housed=True),
    Design(115, counts=((115, "breaker", 0), (115, "switch", 7), (115, "bus", 0))),
]


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("pga_g", [0.07, 0.14, 0.3, 0.9])
def test_exact_states_match_item_by_item_trials(design, pga_g):
    inventory = infer_inventory(design, CATALOGUE)
    failure = {group: CATALOGUE.failure_probability(group.mix, pga_g) for group in inventory.groups}
    exact = exact_states(inventory, SiteHazard.shaking(np.array([pga_g])))
    assert exact == pytest.approx(item_by_item.state_shares(inventory, failure), abs=0.008)


def test_the_value_rule_matches_item_by_item_trials_when_it_alone_decides():
    """With sound transformers, state 2 comes only from the value of the lesser equipment."""
    from gridquake.core.assets.states import StateRules

    for design in (Design(115), Design(230), Design(500), DESIGNS[1]):
        inventory = infer_inventory(design, CATALOGUE)
        failure = {g: 0.03 * (g.kind in item_by_item.MINOR) for g in inventory.groups}
        chances = {group: np.array([p]) for group, p in failure.items()}
        exact = StateRules(Tables()).outcome_at_most(inventory, chances)[0, 0]
        assert exact == pytest.approx(item_by_item.state_shares(inventory, failure)[0], abs=0.007)


def test_the_ground_fails_for_the_whole_site_or_not_at_all():
    inventory = infer_inventory(Design(230), CATALOGUE)

    def states(pgd_in, chance):
        return exact_states(
            inventory, SiteHazard(np.array([0.15]), np.array([pgd_in]), np.array([chance]))
        )

    assert states(4, 0.3) == pytest.approx(0.3 * states(4, np.nan) + 0.7 * states(0, np.nan))


def test_ground_failure_alone_costs_the_yard_equipment(tmp_path):
    maps = {
        "pgd": raster(tmp_path / "pgd.tif", 10),
        "pgd_probability": raster(tmp_path / "p.tif", 0.25),
    }
    result = scenario(sites([(0.5, 0.5)]), ONE_TRACT, raster(tmp_path / "pga.tif", 0), **maps)
    assert result.damage.loss_usd[0] == pytest.approx(
        21e6 * 0.8 * 0.25 * lognorm.cdf(10, 1, scale=6)
    )
