"""Plant location from the tables that planners keep."""

import io

import numpy as np
import pandas as pd
import pytest

import cutprice
from cutprice.faces.cli.main import main
from cutprice.io import Source
from tests.plugins.input.loading import load, quiet

SITES, CLIENTS = ["Arlo", "Brix", "Cade"], ["Pell", "Long Beach", "Store 7", "Sorn"]
COSTS = pd.DataFrame([[10, 45, 60, 80], [70, 20, 35, 50], [65, 55, 15, 12]], SITES, CLIENTS)
FIXED = pd.Series([90, 70, 120], SITES, name="Fixed cost")
TABLE = pd.concat([FIXED, COSTS], axis=1).rename_axis("site")
LONG = COSTS.stack().rename_axis(["plant", "customer"]).reset_index(name="cost")
LONG["opening cost"] = LONG.plant.map(FIXED)


def same(instance, costs=COSTS):
    return (instance.fixed.tolist(), instance.costs.tolist(), instance.sites, instance.clients) == (
        FIXED.tolist(),
        costs.to_numpy().tolist(),
        tuple(SITES),
        tuple(CLIENTS),
    )


@pytest.mark.parametrize(
    "names",
    [
        ["latitude", "Longitude"],
        ["Lat.", "Lng"],
        ["X", "Y"],
        ["x_coord", "y_coord"],
        ["Monthly capacity"],
        ["MaxCapacity (t)"],
        ["ID"],
        ["Warehouse No."],
        ["ZIP code"],
        ["Region"],
        ["Total"],
    ],
)
def test_facts_on_the_sites_are_no_clients(names):
    wider = TABLE.assign(**{name: [7, 9, 8] for name in names})
    for frame in (wider, wider[[*names, *TABLE]]):
        for data in (frame, frame.to_csv(), frame.reset_index().to_csv()):
            instance, notes, warned = load("splp", data)
            assert same(instance) and names[0] in warned and "'Pell' to 'Sorn'" in notes
    kept = load("splp", wider.to_csv(), {"input.keep": ",".join(names)})[0]
    assert kept.clients[4:] == tuple(names)


def test_an_unknown_fact_is_pointed_out():
    text = TABLE.assign(doors=4)[["doors", *TABLE]].to_csv()
    assert "'doors' for a client" in load("splp", text)[2]
    assert "'floor_area' for a client" in load("splp", TABLE.assign(floor_area=4).to_csv())[2]
    assert "'Wanted' for a site" in load("splp", TABLE.to_csv() + "Wanted,0,3,1,4,2\n")[2]
    assert load("splp", TABLE.to_csv())[2] == ""
    assert same(load("splp", text, {"input.ignore": "doors"})[0])


@pytest.mark.parametrize(
    "row", ["Demand,,3,1,4,2", "Annual demand (t),0,3,1,4,2", ",Demand,3,1,4,2"]
)
def test_a_row_of_demands_is_no_site(row):
    header, *lines = TABLE.to_csv().splitlines()
    for text in ("\n".join([header, *lines, row]), "\n".join([header, row, *lines])):
        instance, _, warned = load("splp", text)
        assert same(instance) and "per_unit=true" in warned
        assert same(load("splp", text, {"per_unit": True})[0], COSTS * [3, 1, 4, 2])


@pytest.mark.parametrize(
    "data",
    [
        TABLE.to_csv() + "Total,280,145,120,110,142\n",
        TABLE.to_csv() + "Sum,,145,120,110,142\nPrices of May 2031\n",
        TABLE.rename(columns={"Fixed cost": "Annual fixed\ncost (EUR)"}).to_csv(),
        TABLE.to_csv().replace("Sorn\n", "Sorn\n,$,$,$,$,$\n"),
        TABLE.reset_index()[[*TABLE, "site"]].to_csv(index=False) + ",3,1,,2,Demand\n",
        TABLE.map("£{}".format).to_csv(),
        TABLE.reset_index().to_csv(sep=" ", index_label=False),
        LONG,
        LONG.to_csv(),
        LONG[LONG.columns[::-1]].assign(carrier="by rail").to_csv(index=False),
        LONG.set_axis(["from", "to", "freight", "fixed"], axis=1).to_csv(index=False),
        LONG.assign(
            **{"opening cost": LONG["opening cost"].mask(LONG.plant.duplicated())}
        ).to_csv(),
        (FIXED[::-1], LONG.drop(columns="opening cost")),
        (FIXED[::-1], COSTS),
        (FIXED[::-1].to_dict(), COSTS.T),
        (FIXED.to_frame(), COSTS.assign(latitude=1)),
        (FIXED.tolist(), pd.concat([COSTS, COSTS.sum().to_frame("Demand").T])),
    ],
)
def test_other_forms(data):
    assert same(load("splp", data)[0])


def test_default_indexes_keep_their_numbers():
    instance = load("splp", (pd.Series([1, 2])[::-1], pd.DataFrame([[3, 4], [5, None]])))[0]
    assert (instance.sites, instance.clients, instance.fixed.tolist()) == ((1, 2), (1, 2), [1, 2])
    assert instance.costs[1, 1] == np.inf


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (TABLE.map("${}".format).to_csv().replace("$20", "€20"), "line 3: .*another currency"),
        (LONG.drop(columns="opening cost").to_csv(index=False), "no column is headed 'fixed'"),
        (LONG.to_csv(index=False).replace("45,90", "45,91"), "line 3: the fixed cost .* differs"),
        (LONG.to_csv(index=False) + "Arlo,Pell,11,90\n", "line 14: the cost of this pair differs"),
        ((FIXED.rename({"Arlo": "Arno"}), COSTS), "lack 'Arlo'"),
        ("site,x,y,fixed\na,1,2,3\nb,4,5,6\n", "clients=FILE"),
    ],
)
def test_faults(data, cause):
    with pytest.raises(cutprice.InputError, match=cause):
        load("splp", data)


PLANTS = "Plant,X,Y,Capacity,Fixed cost\nWest,0,0,5,10\nEast,30,0,9,10\nFar,0,90,9,10\n"
SHOPS = "id,Shop,y,x,Demand (t)\n7,Ann,4,3,2\n8,Bo,-4,3,4\n9,Cy,0,31,1\nTotal,,,,7\n"


def frames():
    return pd.read_csv(io.StringIO(PLANTS)), pd.read_csv(io.StringIO(SHOPS))


def test_coordinates_from_frames_and_files(tmp_path):
    (tmp_path / "plants").write_text(PLANTS)
    (tmp_path / "shops").write_text(SHOPS)
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for name, frame in zip(("plants", "shops"), frames(), strict=True):
            frame.to_excel(book, sheet_name=name, index=False)
    for data, options in (
        (frames(), {}),
        ((tmp_path / "plants", Source(SHOPS)), {}),
        (tmp_path / "plants", {"clients": tmp_path / "shops"}),
        (tmp_path / "book.xlsx", {"input.sheet": "plants", "client_sheet": "shops"}),
    ):
        with pytest.warns(cutprice.InputWarning) as caught:
            result = cutprice.solve("splp", data, options={"rate": 0.5, **options})
        assert result.objective == 20 + 0.5 * (5 * 2 + 5 * 4 + 1)
        assert result.solution["assignment"] == ["West", "West", "East"]
        assert "capacity of 1 site: 'West' serves 6 of 5" in str(caught[-1].message)
        assert str(caught[-1].message) in result.notes


def test_towns_on_the_globe_serve_each_other():
    text = "town,lat,lon,demand,fixed\nPole,90,0,2,1\nGulf,0,0,1,1\n"
    instance, _, warned = load("splp", text)
    assert instance.costs == pytest.approx(np.array([[0, 10007.56], [20015.11, 0]]), abs=0.01)
    assert "each site is a client too" in warned
    assert load("splp", text, {"distance": "planar"})[0].costs[0, 1] == 90
    with pytest.raises(cutprice.InputError, match="different kinds of coordinates"):
        load("splp", (Source(text), Source(SHOPS)))


@quiet
def test_the_command_saves_the_assignment(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plants").write_text(PLANTS)
    (tmp_path / "shops").write_text(SHOPS)
    solve = ["solve", "splp", "plants", "--set", "clients=shops"]
    assert main([*solve, "--csv", "plan.csv", "--output", "plan.json"]) == 0
    assert capsys.readouterr().err.count("serves 6 of 5") == 1
    rows = ["client,site,cost,demand", "Ann,West,10,2", "Bo,West,20,4", "Cy,East,1,1"]
    assert (tmp_path / "plan.csv").read_text().splitlines() == rows
    assert main(["check", "splp", "plants", "plan.json"]) == 0
    for output in ("plants", "shops"):
        assert main([*solve, "--csv", output]) == 2
    assert (tmp_path / "shops").read_text() == SHOPS
    assert main(["solve", "atsp", "plants", "--csv", "tour.csv"]) == 2
    with pytest.raises(cutprice.UsageError, match="fresh from"):
        cutprice.Result.load("plan.json").save_csv("again.csv")


@quiet
def test_the_plot_is_a_map():
    pytest.importorskip("matplotlib")
    axes = cutprice.solve("splp", frames()).plot().axes[0]
    closed, _, clients, opened = (part.get_offsets().tolist() for part in axes.collections)
    assert (closed, clients, opened) == ([[0, 90]], [[3, 4], [3, -4], [31, 0]], [[0, 0], [30, 0]])
