import bezout as bz
from bezout.proofs.assumptions import unheard


def test_a_discarded_attempt_drops_conditions_but_never_numerical_evidence():
    c = bz.ConstantField()("log(1 + sqrt(2)) + log(sqrt(2) - 1)")
    with bz.numerical_evidence(30) as assumed, unheard():
        assert c == 0 and 1 / bz.ParameterField("a")("a") != 0
    assert [assumption.kind for assumption in assumed] == ["numerical"]


def test_different_hidden_zeros_are_each_recorded_once():
    K = bz.ConstantField()
    zeros = [K(f"log(sqrt({n + 1}) + sqrt({n})) + log(sqrt({n + 1}) - sqrt({n}))") for n in (1, 3)]
    with bz.numerical_evidence(30) as assumed:
        assert all(c == 0 for c in zeros * 2)
    assert [str(x.expression) for x in assumed] == list(map(str, zeros))
    assert assumed[0] != assumed[1] and len({*assumed, *assumed}) == 2
