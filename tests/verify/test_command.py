import json
import subprocess
import sys
from html.parser import HTMLParser

import pytest

import nvmodels as nv
import verify
from verify import report
from verify.cli import main
from verify.exhibits import Figure, Table
from verify.papers import PAPERS, Paper

TRUE = "true = verify.Claim('true', lambda x: 2 * x, lambda x: x + x, {'x': (1, 9)})"
FALSE = "false = verify.Claim('false', lambda x: 2 * x, lambda x: x * x, {'x': (1, 9)})"
MANY = """
def power(n):
    return verify.Claim(f"power {n}", lambda x: x**n, lambda x: min(x, 8) ** n, {"x": (1, n)}, samples=10)
claims = [power(n) for n in range(2, 12)]
"""
MARKUP = '<script>alert("x")</script><img src=x onerror=alert(1)> & "more"'


@pytest.fixture
def file(tmp_path):
    def write(*lines):
        (tmp_path / "mine.py").write_text("\n".join(["import verify", *lines]), "utf-8")
        return str(tmp_path / "mine.py")

    return write


@pytest.fixture
def run(capsys):
    return lambda *words: (main(list(map(str, words))), *capsys.readouterr())


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_exit_status_says_whether_each_verdict_is_the_recorded_one(file, run):
    status, out, err = run(file(TRUE))
    assert (status, "evidence, not proof" in out, err) == (0, True, "")
    assert run(file(TRUE, FALSE))[0] == 1
    erratum = "erratum=verify.Erratum('misprint', 'A slip.'))"
    assert run(file(FALSE.removesuffix(")") + ", " + erratum))[0] == 0
    assert run(file(TRUE.removesuffix(")") + ", " + erratum))[0] == 1
    assert run(file(TRUE.removesuffix(")") + ", lambda x: x > 10)"))[0] == 1


def test_json_is_all_that_is_printed(file, run):
    path = file("print('loading')", TRUE, FALSE)
    true, false = json.loads(run(path, "--json", "--samples", 7, "--seed", 3)[1])["claims"]
    keys = ("id", "paper", "status", "samples", "worst_error", "counterexample")
    assert [true[key] for key in keys] == ["true", path, "holds", 7, 0, None]
    assert (false["status"], list(false["counterexample"])) == ("refuted", ["x"])


def test_a_snippet_reproduces_a_counterexample_from_a_file(file, run, capsys):
    exec(json.loads(run(file(FALSE), "--json")[1])["claims"][0]["snippet"], {})
    assert capsys.readouterr().out.startswith("false: refuted")


def test_a_long_run_shows_in_full_only_what_is_unexpected(file, run):
    status, out, _ = run(file(MANY), "--jobs", 1)
    assert (status, out.count("not as recorded"), out.count("counterexample")) == (1, 3, 3)
    assert "holds 7, refuted 3, undecided 0" in out


def test_processes_and_a_cluster_give_the_same_verdicts(file, run):
    distributed = pytest.importorskip("distributed")
    path = file(MANY)
    alone = run(path, "--json", "--jobs", 1)[:2]
    assert run(path, "--json", "--jobs", 2)[:2] == alone
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as local:
        assert run(path, "--json", "--scheduler", local.scheduler_address)[:2] == alone


def test_claims_are_selected_by_paper_id_and_pattern(run):
    def ids(*words):
        return [claim["id"] for claim in json.loads(run(*words, "--list", "--json")[1])["claims"]]

    everything = list(verify.catalogue())
    of_shen = [name for name in everything if name.startswith("shen/")]
    assert ids() == ids(*PAPERS) == everything
    assert ids("shen") == ids("Shen/*") == ids("shen", of_shen[0]) == of_shen
    assert ids(everything[0]) == everything[:1]
    assert "did you mean 'shen'" in run("shem")[2]


@pytest.mark.parametrize(
    ("lines", "words", "message"),
    [
        ([], [], "defines no claim"),
        (["1 +"], [], "SyntaxError"),
        (["", "1 / 0"], [], "line 3: ZeroDivisionError"),
        ([TRUE, TRUE.replace("true =", "again =")], [], "two claims have the id 'true'"),
        ([TRUE], ["absent.py"], "no such file"),
        ([TRUE], ["--samples", 0], "samples must be"),
        ([TRUE], ["--jobs", 0], "jobs = 0"),
        ([TRUE], ["--report", __file__], "--report needs a directory"),
    ],
)
def test_bad_input_is_one_message(file, run, lines, words, message):
    status, out, err = run(file(*lines), *words)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_the_module_runs_as_a_command(file):
    done = subprocess.run([sys.executable, "-m", "verify", file(FALSE), "--list"], capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()[-3:]) == (0, ["false", "equality", "holds"])


def test_in_a_report_a_users_text_stays_text(file, run, tmp_path):
    claim = "verify.Claim(T, lambda x: 1, lambda x: 2, dict(x=verify.Choice(T)), statement=T, branch=lambda: T)"
    run(file(f"T = {MARKUP!r}", f"marked = {claim}", TRUE), "--report", tmp_path / "new" / "report")
    page = Page(tmp_path / "new" / "report" / "index.html")
    assert not page.tags & {"script", "img"}
    assert page.text.count(MARKUP) >= 4
    assert "lambda x: 2 * x" in page.text


def test_a_report_holds_its_tables_and_figures_and_names_those_that_fail(tmp_path, monkeypatch):
    def unsolved():
        raise nv.SolverError("no certificate")

    claim = verify.Claim("one", lambda: 1, lambda: 1, paper="mine")
    exhibits = [
        Table("Table 1", lambda: [{"orders": [1 / 3, 2.0]}]),
        Figure("Figure 1", lambda left, right: left.plot([1, 2]), panels=2),
        Table("Table 2", unsolved),
    ]
    monkeypatch.setattr(report, "PAPERS", ("mine",))
    monkeypatch.setattr(report, "paper", lambda name: Paper(name, "A. Author", [claim], {"Lemma 1": "Why."}, exhibits))
    path, failures = report.write_report(tmp_path, [claim], [verify.check(claim)], 0, nv.parallel_map)
    page = Page(path)
    assert failures == ["Table 2 could not be recomputed: no certificate"]
    assert all(words in page.text for words in ("(0.333333, 2)", "Lemma 1: Why.", "A. Author", *failures))
    assert sorted(link[:18] for link in page.links) == ["#mine", "#mine-recomputed", "data:image/svg+xml"]
    assert list(tmp_path.iterdir()) == [path]


def test_an_erratum_that_is_not_confirmed_is_not_printed(file, run):
    erratum = ", erratum=verify.Erratum('misprint', 'A *slip*.', witness={'x': %d}))"
    status, out, _ = run(file(FALSE.removesuffix(")") + erratum % 3), "--errata")
    assert status == 0
    assert all(words in out for words in ("### Misprints", r"A \*slip\*.", "x = 3", "formula: 6; program: 9"))
    assert run(file(FALSE.removesuffix(")") + erratum % 2), "--errata")[:2] == (1, "")


def test_the_bar_stays_out_of_a_log_unless_it_is_asked_for(file, capsys):
    assert main([file(TRUE)]) == 0
    assert capsys.readouterr().err == ""
    assert main([file(TRUE), "--progress"]) == 0
    assert "claims" in capsys.readouterr().err
