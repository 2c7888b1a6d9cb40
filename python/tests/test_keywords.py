"""Keywords are the command's flags."""

import datetime
import json

import numpy as np
import pytest
from pytest import approx

import slackline
from slackline import _flags, _keywords


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("solve", _keywords.SolveKeywords),
        ("check", _keywords.CheckKeywords),
        ("sweep", _keywords.SweepKeywords),
    ],
)
def test_the_types_list_every_flag(name, typed):
    assert typed.__optional_keys__ == _flags.keywords(name)


def test_a_call_gives_what_the_command_does(examples, command):
    flags = {"speeds": "200MHz..1.8GHz", "top_power": "2W", "slack": 2, "algorithm": "cvx-speed"}
    plan = slackline.solve(examples / "tasks.csv", **flags)
    line = [f"--{name.replace('_', '-')}={value}" for name, value in flags.items()]
    printed = json.loads(command("solve", examples / "tasks.csv", "--json", *line).stdout)
    assert printed["plan"] == json.loads(plan.to_json())["plan"]
    assert (plan.energy, plan.algorithm) == (printed["plan"]["energy"], "cvx-speed")


@pytest.mark.parametrize(
    ("keywords", "energy"),
    [
        ({"deadline": "8000ms"}, 1),
        ({"deadline": np.float32(8), "cores": np.int64(1), "slack": None}, 1),
        ({"deadline": datetime.timedelta(seconds=8)}, 1),
        ({"slack": 2, "cores": 2.0}, 1),
        ({"deadline": 8, "speeds": (0.75, 1)}, 2.25),
        ({"deadline": 8, "levels": [0.25, 1]}, 3.0625),
        ({"deadline": 8, "levels": np.array([0.25, 1]), "algorithm": "ilp-d-speed"}, 3.0625),
        ({"deadline": 8, "levels": {0.5: "100mW", 1: "1W"}}, 0.8),
        ({"deadline": 8, "platform": {"cores": 1, "range": [0.1, 1], "top_power": "2W"}}, 2),
    ],
    ids=str,
)
def test_values_are_numbers_text_or_collections(chain, keywords, energy):
    assert slackline.solve(chain, **keywords).energy == approx(energy)


def test_outputs_are_written(chain, tmp_path):
    svg, csv = tmp_path / "plan.svg", tmp_path / "plan.csv"
    plan = slackline.solve(chain, deadline=8, svg=svg, csv=str(csv))
    assert svg.read_text(encoding="utf-8") == plan.to_svg()
    assert slackline.check(chain, csv, deadline=8)
    with pytest.raises(slackline.Error, match="missing"):
        slackline.solve(chain, deadline=8, svg=tmp_path / "missing" / "plan.svg")


def test_a_wrong_keyword_or_type_is_a_type_error(chain):
    with pytest.raises(TypeError, match="did you mean 'deadline'"):
        slackline.solve(chain, dead_line=8)
    with pytest.raises(TypeError, match="'budget'"):
        slackline.check(chain, {}, budget=1)
    for value in (True, b"8", object(), np.timedelta64(8, "ms")):
        with pytest.raises(TypeError, match="deadline= takes"):
            slackline.solve(chain, deadline=value)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"deadline": -1}, "for deadline: .*negative"),
        ({"deadline": "8W"}, "for deadline: cannot read"),
        ({"deadline": 8, "slack": 2}, "deadline cannot be used with slack"),
        ({}, "add deadline=TIME, or slack=1.5"),
        ({"deadline": 8, "platform": {"cores": "many"}}, "^<platform>: cores: .*many"),
    ],
    ids=str,
)
def test_messages_name_keywords_and_not_flags(chain, keywords, message):
    with pytest.raises(slackline.InputError, match=message) as raised:
        slackline.solve(chain, **keywords)
    assert "--" not in str(raised.value)


def test_a_users_own_text_is_not_reworded():
    message = 'task "run --cores 4" is late; try --deadline 2.5ms, or --unknown 3'
    expected = 'task "run --cores 4" is late; try deadline="2.5ms", or --unknown 3'
    assert _flags.reworded(message) == expected


def test_a_server_answers_in_place_of_this_process(chain, server):
    plan = slackline.solve(chain, deadline=8, server=server)
    assert [row["energy"] for row in plan.rows()] == approx([0.25, 0.75])
    assert "queueTime" in json.loads(plan.to_json())
    assert len(slackline.sweep(chain, values=[8, 16], server=[server])) == 2
    with pytest.raises(slackline.InfeasibleError):
        slackline.solve(chain, deadline=1, server=server)


def test_a_server_that_is_not_there(chain, free_address):
    with pytest.raises(slackline.ServerError, match="no answer"):
        slackline.solve(chain, deadline=8, server="{}:{}".format(*free_address))


def test_a_fault_that_the_solver_finds_has_its_line(tmp_path, free_address):
    path = tmp_path / "tasks.yaml"
    path.write_text("tasks:\n  a: {work: 1}\n  b: {work: 1, release: 1e300}\n")
    for keywords in ({"deadline": 4}, {"deadline": 4, "server": "{}:{}".format(*free_address)}, {}):
        with pytest.raises(slackline.InputError, match="release") as raised:
            slackline.solve(path, **keywords)
        assert raised.value.line == 3
