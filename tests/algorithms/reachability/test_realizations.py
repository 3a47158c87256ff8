import pickle

import pytest

import bezout as bz

E = bz.PseudopolynomialRing(delay=1)


def realization(text):
    return bz.minimal_realization(bz.matrix(E.fraction_field(), [[text]]))


def transfer(system):
    """c·b/(s - a) + d, for one state."""
    a, b, c, d = (E(M[0, 0]) for M in (system.A, system.B, system.C, system.D))
    return E.fraction_field()(c * b) / (E("s") - a) + d


def test_operations_keep_the_direct_term():
    system = bz.DelaySystem(-1, 1, "z - 1", delay=1, D=1)
    expected = E.fraction_field()("(s + z)/(s + 1)")
    assert transfer(bz.change_basis(system, [[3]])) == expected
    assert transfer(bz.controllable_decomposition(system).controllable) == expected
    # Feedback moves the pole and leaves the zero.
    assert transfer(bz.apply_feedback(system, [[2 / system.B[0, 0]]])) == E.fraction_field()("(s + z)/(s - 1)")


def test_a_foreign_system_with_a_direct_term():
    system = pytest.importorskip("control").ss([[1, 0], [0, 2]], [[1], [1]], [[1, 0]], 2)
    assert bz.observability(system).hidden_modes == (2,)
    closed = bz.apply_feedback(system, [[1, 2]])
    assert (closed.C.rows(), closed.D.rows()) == (((3, 4),), ((2,),))
    assert bz.change_basis(system, [[1, 2], [0, 1]]).C.rows() == ((1, -2),)


def test_a_minimal_realization_with_distributed_delays_is_spectrally_controllable_and_observable():
    system = realization("(1 - z)/s^2")
    found = pickle.loads(pickle.dumps(bz.controllability(system)))
    assert found.spectral is True and bz.observability(system).spectral is True
    assert system.pencil() * found.spectral_inverse == bz.identity_matrix(E, system.nstates)
    with pytest.raises(AttributeError, match="read .spectral"):
        _ = bz.observability(system).over_ring


def test_fixed_and_hidden_modes_with_distributed_delays():
    A, B, C = (bz.matrix(E, rows) for rows in ([[0, 0], [0, 2]], [["(1 - z)/s"], [0]], [["1 - z", 1]]))
    system = bz.DelaySystem(A, B, C)
    found, seen = bz.controllability(system), bz.observability(system)
    assert (found.spectral, found.fixed_modes, found.spectral_inverse) == (False, (2,), None)
    assert (seen.spectral, seen.hidden_modes) == (False, (0,)) and "zeros of s - 2" in repr(found)
