import codecs

import pytest

import planner
from tests.helpers import bundled, texts
from translate import FileError, InputError, UnsupportedError, translate
from translate.reading import sexpr, source

DOMAIN = """(define (domain post)
  (:requirements :typing)
  (:types place letter)
  (:predicates (at ?p - place) (road ?a ?b - place) (sent ?l - letter))
  (:functions (total-cost) (toll ?a ?b - place))
  (:action walk
    :parameters (?a ?b - place)
    :precondition (and (at ?a)
                       (road ?a ?b))
    :effect (and (not (at ?a)) (at ?b) (increase (total-cost) (toll ?a ?b))))
  (:action send
    :parameters (?l - letter)
    :precondition (at box)
    :effect (sent ?l)))
"""
PROBLEM = """(define (problem errand) (:domain post) ; café
  (:objects home box - place card - letter)
  (:init (at home) (road home box) (= (toll home box) 3))
  (:goal (sent card))
  (:metric minimize (total-cost)))
"""


def edited(old, new):
    assert old in DOMAIN + PROBLEM
    return texts(DOMAIN.replace(old, new, 1), PROBLEM.replace(old, new, 1))


SAVED = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "upper case": lambda text: text.upper().encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "word processor dashes": lambda text: text.replace(" - ", " \u2013 ").encode(),
    "the same in cp1252": lambda text: text.replace(" - ", " \u2013 ").encode("cp1252"),
    "dos end of file": lambda text: text.encode() + b"\x1a",
}


@pytest.mark.parametrize("way", SAVED)
def test_files_read_the_same_however_they_are_saved(way, tmp_path):
    plan = planner.solve(*texts(DOMAIN, PROBLEM)).plan
    plan.write(tmp_path / "plan")
    paths = [tmp_path / name for name in ("domain", "problem", "plan")]
    for path, text in zip(paths, (DOMAIN, PROBLEM, paths[2].read_text()), strict=True):
        path.write_bytes(SAVED[way](text))
    assert list(planner.solve(*paths[:2]).plan) == list(planner.Plan.read(paths[2])) == list(plan)


@pytest.mark.parametrize(
    ("old", "new", "cost"),
    [
        ("(:types place letter)", "(:types place) (:types letter place)", 3),
        ("(:goal (sent card))", "(:goal (sent card)) (:goal (sent card))", 3),
        ("(at home)", "(and (at home) (= home home))", 3),
        ("(toll ?a ?b))))", "(* 0.5 (+ 2 (toll ?a ?b))))))", 2.5),
        ("(toll ?a ?b))))", "(toll ?a ?b)) (increase (total-cost) 4)))", 7),
        ("minimize (total-cost)", "minimize (total-time)", 2),
    ],
)
def test_unambiguous_spellings_are_accepted(old, new, cost):
    assert planner.solve(*edited(old, new)).plan.cost == cost


def test_sections_may_come_in_any_order_and_in_one_file():
    types = "(:types place letter)"
    both = DOMAIN.replace(types, "").rstrip()[:-1] + types + ")" + PROBLEM
    assert planner.solve(*texts(both, both)).plan.length == 2


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ("(road ?a ?b))", "(raod ?a ?b))", "<domain>:9:25", "did you mean 'road'?"),
        ("(road ?a ?b))", "(road ?a ?bb))", "<domain>:9:33", "did you mean '?b'?"),
        ("(road ?a ?b))", "(road ?a))", "<domain>:9:24", "takes 2 argument(s), but has 1"),
        ("(road ?a ?b))", "(road ?a ?b)", "<domain>:8:19", "never closed"),
        ("(and (at ?a)\n", "(and (at ?a\n", "<domain>:8:24", "never closed"),
        ("(road ?a ?b))", "(road ?a ?b)))", "<domain>:9:37", "one too many"),
        ("(:types place letter)", "(:types place letter", "<domain>:3:3", "never closed"),
        ("(:types place letter)", "(:types place letter))", "<domain>:3:23", "one too many"),
        (":precondition (at box)", ":precond (at box)", "<domain>:13:5", "':precondition'?"),
        ("(:objects", "(:object", "<problem>:2:4", "did you mean ':objects'?"),
        ("card - letter", "card - leter", "<problem>:2:37", "did you mean 'letter'?"),
        ("(sent card)", "(sent cart)", "<problem>:4:16", "did you mean 'card'?"),
        ("(at home)", "(at home) (not (at home))", "<problem>:3:20", "both true and false"),
        ("(:goal (sent card))", "", "<problem>:1:1", "no :goal"),
        (
            ":effect (sent ?l)",
            ":effect (or (sent ?l))",
            "<domain>:14:14",
            "cannot stand in an effect",
        ),
        ("(:action send", "(:derived (p) (not (p))) (:action send", "<domain>:11:3", "stratified"),
    ],
)
def test_errors_point_at_the_cause(old, new, place, cause):
    with pytest.raises(InputError) as caught:
        translate(*edited(old, new))
    first, line, caret = str(caught.value).split("\n")
    assert type(caught.value) is InputError
    assert first.startswith(f"{place}: error: ") and cause in first
    assert line[caret.index("^")] == caught.value.text[caught.value.column - 1]


@pytest.mark.parametrize(
    ("old", "new", "feature"),
    [
        (":effect (sent ?l)", ":effect (probabilistic 0.5 (sent ?l))", "probabilistic"),
        (":effect (sent ?l)", ":effect (oneof (sent ?l) (and))", "non-deterministic"),
        ("(sent card)", "(preference p (sent card))", "preferences"),
        ("(at home)", "(at 10 (at home))", "temporal"),
        ("(:metric", "(:constraints (hold-after 3 (at home))) (:metric", "'hold-after'"),
        ("(:metric", "(:constraints (within 3 (at home))) (:metric", "'within'"),
    ],
)
def test_features_beyond_classical_planning_are_named(old, new, feature):
    with pytest.raises(UnsupportedError, match=feature) as caught:
        translate(*edited(old, new))
    assert caught.value.line


def test_an_action_whose_cost_has_no_value_is_not_applicable():
    result = planner.solve(*edited("(= (toll home box) 3)", ""))
    assert result.status == planner.Status.UNSOLVABLE
    assert "(sent card)" in result.message


def test_goals_that_exclude_each_other_are_named():
    result = planner.solve(*edited("(:goal (sent card))", "(:goal (and (at home) (at box)))"))
    assert "(at home)" in result.message and "(at box)" in result.message


@pytest.mark.parametrize(
    "layer", ["(and (at box) ", "(not (or (at home) ", "(exists (?x) (or (at home) "]
)
def test_deep_nesting_needs_no_recursion(layer):
    per_layer = layer.count("(") - layer.count(")")
    layers = (sexpr.MAX_NESTING - 20) // per_layer // 2 * 2
    deep = layer * layers + "(at box)" + ")" * per_layer * layers
    assert planner.solve(*edited("(at box)", deep)).plan[-1] == ("send", ("card",))


def test_limits_on_nesting_and_size(tmp_path):
    with pytest.raises(InputError, match="nested deeper"):
        translate(*texts("(" * 10**6, PROBLEM))
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(source.MAX_PDDL_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        translate(tmp_path / "huge", bundled("hanoi", 3)[1])
    with pytest.raises(FileError, match="No such file"):
        translate(tmp_path / "missing", tmp_path / "huge")


def test_a_conjunction_of_disjunctions_is_not_multiplied_out():
    names = range(40)
    either = " ".join(f"(or (a o{i}) (b o{i}))" for i in names)
    domain = f"""(define (domain d) (:constants {" ".join(f"o{i}" for i in names)})
      (:predicates (a ?x) (b ?x) (done))
      (:action set-a :parameters (?x) :effect (a ?x))
      (:action set-b :parameters (?x) :effect (b ?x))
      (:action finish :precondition (and {either}) :effect (done)))"""
    result = planner.solve(*texts(domain, "(define (problem p) (:domain d) (:goal (done)))"))
    assert (result.statistics.operators, result.plan.length) == (81, 41)


@pytest.mark.parametrize(("name", "size"), [("hanoi", 3), ("logistics", 3), ("gripper", 4)])
def test_the_reader_agrees_with_the_pddl_package(name, size):
    import pddl

    from translate.reading.task import read_task

    paths = bundled(name, size)
    ours = read_task(*map(source.from_file, paths))
    domain, problem = pddl.parse_domain(paths[0]), pddl.parse_problem(paths[1])
    assert set(ours.init) == {(a.name, *[t.name for t in a.terms]) for a in problem.init}
    assert set(ours.objects["object"]) == {item.name for item in problem.objects}
    assert {a.name: len(a.parameters) for a in ours.actions} == {
        a.name: len(a.parameters) for a in domain.actions
    }


@pytest.mark.parametrize(
    ("objects", "init", "precondition", "said"),
    [
        ("a, b", "", "()", "comma"),
        ("a,b", "(p a)", "()", "comma"),
        ("a b", "(q a , b)", "()", "comma"),
        ("a b", "(q a,b)", "()", "comma"),
        ("a b", "", "(q ?x, ?x)", "comma"),
        ("a", "(or (p a))", "()", "'or' cannot stand here"),
        ("a", "(forall (?x) (p ?x))", "()", "'forall' cannot stand here"),
        ("a", "", "(increase (total-cost) 1)", "in an effect"),
        ("a", "", "(not (when (p ?x) (p ?x)))", "in an effect"),
        ("a", "(:goal (p a))", "()", "missing before it"),
    ],
)
def test_the_real_cause_is_named(objects, init, precondition, said):
    domain = f"""(define (domain d) (:predicates (p ?x) (q ?x ?y))
      (:action go :parameters (?x) :precondition {precondition} :effect (p ?x)))"""
    problem = f"(define (problem p) (:domain d) (:objects {objects}) (:init {init}) (:goal ()))"
    with pytest.raises(InputError, match=said):
        translate(*texts(domain, problem))


FARES = """(define (domain d) (:predicates (p)) (:functions (fare))
  (:action a :effect (and (p) (increase (fare) 3))))"""


@pytest.mark.parametrize("start", [0, 5])
def test_the_first_value_of_the_cost_counts(start):
    problem = f"""(define (problem p) (:domain d) (:init (= (fare) {start})) (:goal (p))
      (:metric minimize (fare)))"""
    result = planner.solve(*texts(FARES, problem))
    assert (result.plan.cost, result.warnings) == (start + 3, ())


@pytest.mark.parametrize("metric", ["", "(:metric minimize (total-time))"])
def test_a_cost_that_no_metric_names_is_a_fluent(metric):
    problem = f"(define (problem p) (:domain d) (:init) (:goal (p)) {metric})"
    (warning,) = planner.solve(*texts(FARES, problem)).warnings
    assert ":init gives 'fare' no value" in warning
    result = planner.solve(*texts(FARES, problem.replace(":init", ":init (= (fare) 0)")))
    assert result.plan.cost == result.plan.length


def test_an_object_with_two_types_gets_a_warning():
    domain = "(define (domain d) (:types s t) (:predicates (p ?x)))"
    problem = "(define (problem p) (:domain d) (:objects a - s\n a - t b b - t) (:goal ()))"
    (warning,) = planner.solve(*texts(domain, problem)).warnings
    assert ":2: warning: 'a' is declared with two types" in warning
