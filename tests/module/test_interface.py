"""Signatures, stubs, findings, errors, files and the notebook's view."""

import ast
import base64
import inspect
import os
import pickle
import re
import shutil
import subprocess
import warnings
from pathlib import Path

import pandas as pd
import pytest
import shapely
import thiessen
from places import FIXTURES, ROOT

FUNCTIONS = [getattr(thiessen, name) for name in thiessen.__all__ if name.islower()]
FLAG = re.compile(r"(?<![\w-])--[a-z]")


def help_of(*words):
    return subprocess.run([os.environ["THIESSEN"], *words, "-h"], capture_output=True, text=True, check=True).stdout


def test_there_is_a_function_for_each_analysis_command():
    commands = set(re.findall(r"^  ([a-z]+)  ", help_of(), re.MULTILINE)) - {"qgis", "completions", "manual", "help"}
    assert {function.__name__ for function in FUNCTIONS} == commands


@pytest.mark.parametrize("function", FUNCTIONS)
def test_keywords_are_the_long_options_and_each_is_described(function):
    flags = set(re.findall(r"^ +(?:-\w, )?--([a-z-]+)", help_of(function.__name__), re.MULTILINE))
    expected = {"from_" if flag == "from" else flag.replace("-", "_") for flag in flags - {"json", "quiet", "help"}}
    parameters = inspect.signature(function).parameters
    assert {name for name, it in parameters.items() if it.kind == it.KEYWORD_ONLY} == expected
    assert set(re.findall(r"^(\w+)\n    \S", function.__doc__, re.MULTILINE)) == set(parameters)
    assert not FLAG.search(function.__doc__)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_the_stubs_are_in_step(function):
    stubs = ast.parse(Path(thiessen.__file__).with_suffix(".pyi").read_text(encoding="utf-8"))
    [declared] = [node.args for node in stubs.body if getattr(node, "name", None) == function.__name__]
    defaults = [None] * (len(declared.args) - len(declared.defaults)) + declared.defaults + declared.kw_defaults
    in_stub = [
        (each.arg, ast.unparse(each.annotation), ast.literal_eval(default) if default else inspect.Parameter.empty)
        for each, default in zip(declared.args + declared.kwonlyargs, defaults)
    ]
    parameters = inspect.signature(function).parameters.values()
    assert in_stub == [(it.name, ast.unparse(ast.parse(it.annotation)), it.default) for it in parameters], "make stubs"


def test_a_warning_is_data_and_points_to_the_callers_line(holes, lease):
    holes.loc[1, "geometry"] = holes.geometry[0]
    with pytest.warns(thiessen.ThiessenWarning) as caught:
        result = thiessen.polygons(holes, boundary=lease)
    [warning] = caught
    finding = warning.message.finding
    assert (finding.code, finding.option, warning.filename) == ("coincident_samples", "duplicates", __file__)
    assert finding in result.findings and str(warning.message) == finding.message
    assert list(result.table("findings").query("code == 'coincident_samples'")["item"]) == ["DH001", "DH002"]
    assert pickle.loads(pickle.dumps(warning.message)).finding == finding


def test_a_clean_run_warns_of_nothing(holes, lease):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = thiessen.polygons(holes, boundary=lease.geometry[0], value="au")
        assert len(result.data) == 200 and "1.927" in repr(result)


REFUSALS = [
    ({"value": "gold"}, 'no column "gold"'),
    ({"value": "au", "method": "kriging"}, "'kriging' for `method` [possible values: polygon, cell, both]"),
    ({"value": "au", "radius": -1}, "`radius` must be"),
    ({"value": "au", "radius": True}, "`radius` takes text or a number, but was given True"),
    ({"value": "au", "radius": float("nan")}, "for `radius`"),
    ({"value": "au", "radius": [1, 2]}, "`radius` takes one value"),
    ({"value": "au", "trim": (1,)}, "for `trim`: expected 2 numbers"),
    ({"value": "au", "offsets": 2.5}, "for `offsets`"),
    ({"value": "au", "cell_size": 50}, 'need `method="cell"`'),
    ({"value": "au", "allow_distant": "no"}, "`allow_distant` takes True or False"),
    ({"value": "au", "where": {"hole": []}}, "`where` takes a value for each name"),
    ({"value": {"au", "cu"}}, "`value` takes a list or a tuple"),
    ({"value": pd.Series([1.5, 2.5])}, "`value` takes names of columns, not their cells"),
    ({"value": "au", "barriers": pd.Series({"id": 1, "geometry": shapely.Point(0, 0)})}, "was given one row"),
    ({"value": "au", "crs": 3.5}, "`crs` takes a pyproj CRS"),
    ({"value": "au", "barriers": 3}, "`barriers` takes a path, a data frame or shapely's geometry"),
    ({"value": "au", "barriers": "nowhere.shp"}, "nowhere.shp"),
    ({"value": "au", "output": 3}, "`output` takes a path"),
    ({"value": "au", "output_layer": "a"}, "`output`"),
    ({"value": "au", "threads": 0}, "`threads` takes"),
    ({"value": "au", "raduis": 5}, "has no keyword `raduis`; try `radius`"),
    ({"value": "a\udc80"}, "`value`"),
    ({"value": None}, "`value`"),
    ({}, "'value'"),
]


@pytest.mark.parametrize("keywords, words", REFUSALS, ids=[ascii(case[0]) for case in REFUSALS])
def test_a_refusal_names_keywords_and_never_flags(holes, lease, keywords, words):
    with pytest.raises(thiessen.InputError, match=re.escape(words)) as caught:
        thiessen.decluster(holes, boundary=lease, **keywords)
    assert isinstance(caught.value, ValueError) and not FLAG.search(str(caught.value))


def test_a_bad_frame_is_refused_by_its_keyword(holes, lease):
    for samples, words in [
        (holes[:0], "samples: there are no rows"),
        (pd.DataFrame(), "samples: "),
        (pd.DataFrame({"a": ["x"]}), "samples: "),
        (holes.assign(au="high"), 'samples, feature 1, column "au"'),
        (pd.concat({"a": holes, "b": holes}, axis=1), "`samples` has headings of 2 levels"),
    ]:
        with pytest.raises(thiessen.InputError, match=words):
            thiessen.polygons(samples, boundary=lease, value="au")


def test_an_error_carries_what_it_stopped_on(holes, lease):
    holes.loc[1, "geometry"] = holes.geometry[0]
    with pytest.raises(thiessen.InputError) as caught:
        thiessen.polygons(holes, boundary=lease, duplicates="error")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.option, error.findings[0].code) == ("duplicates", "coincident_samples")


def test_files_are_written_by_keyword_or_later_and_never_over_another(holes, lease):
    result = thiessen.decluster(holes, boundary=lease, value="au", output="a.csv", report=Path("a.html"))
    result.write("b.csv")
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()
    with pytest.raises(thiessen.InputError, match="`overwrite`"):
        result.write("b.csv", table="variogram")
    result.write("b.csv", table="variogram", overwrite=True)
    assert list(pd.read_csv("b.csv")) == list(result.table("variogram"))
    result.report("b.html", title="North lode")
    page = re.sub(r"<(script|style).*?</\1>", "", Path("b.html").read_text(encoding="utf-8"), flags=re.DOTALL)
    assert "<h1>North lode</h1>" in page and "1.927" in page and not FLAG.search(re.sub("<.*?>", "", page))
    result.report("b.svg")
    assert Path("b.svg").read_text(encoding="utf-8").lstrip().startswith("<svg")


def test_writing_warns_of_what_a_format_cannot_hold(holes, lease):
    result = thiessen.polygons(holes.assign(a_very_long_heading=1), boundary=lease)
    with pytest.warns(thiessen.ThiessenWarning, match="renamed"):
        result.write("a.shp")
    assert result.findings[-1].code == "columns_renamed"


def test_an_input_file_is_never_replaced(holes, lease):
    holes.to_parquet("holes.parquet")
    with pytest.raises(thiessen.InputError, match="input"):
        thiessen.polygons("holes.parquet", boundary=lease).write("holes.parquet", overwrite=True)


def test_a_notebook_shows_the_answer_and_a_small_map_and_names_stay_text(holes, lease):
    name = "<img src=x>$a$"
    view = thiessen.polygons(holes.rename(columns={"au": name}), boundary=lease, value=name)._repr_html_()
    assert "1.927" in view and view.count("<img") == 1 and "$a$" not in view
    picture = base64.b64decode(re.search('base64,(.*?)"', view)[1])
    assert picture.startswith(b"\x89PNG") and len(picture) < 300_000


@pytest.mark.parametrize("page, least", [("docs/python.md", 2), ("README.md", 1)])
def test_the_manuals_examples_run_and_print_what_they_say(script, page, least):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert len(examples) >= least
    shutil.copytree(FIXTURES, "fixtures")
    for example in examples:
        promised = re.findall(r"^print\(.*\)  # (.*)$", example, re.MULTILINE)
        assert promised and script(example).splitlines() == promised
