import re
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairviz.errors import FairvizError
from fairviz.graph import canonical_key
from fairviz.samples import PRESETS, BlockModel, is_sample, load_sample
from fairviz.samples.recipe import format_recipe

seeded = settings(derandomize=True, database=None, deadline=None)


@st.composite
def models(draw):
    sizes = draw(st.lists(st.integers(1, 8), min_size=1, max_size=4))
    chances = st.sampled_from([0.1, 0.5]) if draw(st.booleans()) else st.floats(0, 1)
    upper = np.triu([[draw(chances) for _ in sizes] for _ in sizes])
    return BlockModel(
        sizes=sizes,
        probabilities=np.maximum(upper, upper.T),
        block_groups=[draw(st.none() | st.integers(0, 3)) for _ in sizes],
        noise=draw(st.floats(0, 1)),
        seed=draw(st.integers(0, 2**63 - 1)),
    )


@seeded
@given(models())
def test_a_recipe_gives_the_same_valid_graph(model):
    graph = model.generate()
    assert re.fullmatch(r"[\w:=,.-]+", format_recipe(model))
    assert is_sample(format_recipe(model))
    again = load_sample(format_recipe(model))
    assert (again.digest, again.name) == (graph.digest, format_recipe(model))
    assert list(graph.ids) == sorted(graph.ids, key=canonical_key)
    assert graph.node_count == sum(model.sizes)
    assert set(graph.adjacency.data) <= {1}
    assert not graph.adjacency.diagonal().any()
    assert min(graph.group_sizes.values()) > 0
    assert graph.attributes["group"] == tuple(graph.groups[at] for at in graph.membership)


@seeded
@given(
    st.sampled_from(["G1:", "blocks:sizes=3,3:"]),
    st.from_regex(r"(sizes|p|groups|noise|seed)=[-.,0-9aef:n]{0,4}", fullmatch=True),
)
def test_any_recipe_gives_a_graph_or_our_error(head, setting):
    try:
        assert load_sample(head + setting).node_count > 0
    except FairvizError as error:
        assert str(error).startswith("Cannot generate")


def test_certain_links_match_networkx():
    sizes, table = [3, 4, 2], [[1, 0, 1], [0, 1, 0], [1, 0, 0]]
    expected = nx.to_numpy_array(nx.stochastic_block_model(sizes, table), nodelist=range(9))
    graph = BlockModel(sizes=sizes, probabilities=table).generate()
    np.testing.assert_array_equal(graph.adjacency.toarray(), expected)
    assert graph.group_sizes == {"A": 3, "B": 4, "C": 2}


def test_every_pair_is_linked_with_its_own_chance():
    model, draws = BlockModel(sizes=(3, 4), probabilities=((0.7, 0.1), (0.1, 0.3))), 600
    share = sum(replace(model, seed=s).generate().adjacency.toarray() for s in range(draws)) / draws
    chance = np.repeat(np.repeat(model.probabilities, (3, 4), axis=0), (3, 4), axis=1)
    np.fill_diagonal(chance, 0)
    assert (abs(share - chance) <= 4 * np.sqrt(chance * (1 - chance) / draws)).all()


def test_a_large_sparse_graph_has_the_expected_edges():
    graph = load_sample("blocks:sizes=60000,40000:p=1e-4,1e-5")
    expected = 1e-4 * (60_000 * 59_999 + 40_000 * 39_999) / 2 + 1e-5 * 60_000 * 40_000
    assert graph.edge_count == pytest.approx(expected, abs=4 * expected**0.5)


def test_noise_moves_some_labels_and_no_links():
    clean = load_sample("blocks:sizes=1000,1000:p=0.01,0.001")
    noisy = load_sample("blocks:sizes=1000,1000:p=0.01,0.001:noise=0.2")
    assert (clean.adjacency != noisy.adjacency).nnz == 0
    assert noisy.group_sizes == clean.group_sizes
    # Of the 400 nodes that shuffle, about half draw the other label.
    assert np.count_nonzero(clean.membership != noisy.membership) == pytest.approx(200, abs=40)


# Worked out from the parameters. A node keeps its block's label with chance 0.9 and otherwise
# draws from everyone's, which scales the noise-free coefficient by about 0.81 for equal groups.
@pytest.mark.parametrize(
    ("name", "expected"), [("G1", 0.81 * 0.904), ("G2", 0), ("G5", 0.81 * 0.947)]
)
def test_presets_have_the_bias_that_their_parameters_imply(name, expected):
    found = [load_sample(f"{name}:seed={seed}").assortativity for seed in range(40)]
    assert np.mean(found) == pytest.approx(expected, abs=0.03)


def test_presets_have_the_papers_groups():
    assert load_sample("G3").group_sizes == {"A": 125, "B": 25}
    assert load_sample("G5").group_sizes == {"A": 50, "B": 50, "C": 50}
    first, second, third = load_sample("G4:noise=0").membership.reshape(3, 50)
    assert (set(first), set(second), set(third)) == ({0}, {1}, {0, 1})


def test_recipes_are_short():
    assert [format_recipe(model) for model in PRESETS.values()] == list(PRESETS)
    assert [load_sample(name).name for name in PRESETS] == list(PRESETS)
    assert load_sample(" g1:SEED=3 ").name == "G1:seed=3"
    assert load_sample("G1:sizes=20,10").name == "blocks:sizes=20,10:p=0.1,0.005:noise=0.1"


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        ("G1:seed=x", "as in seed=3"),
        ("G1:seed=-1", "seed must be a whole number"),
        ("G1:seed=1:seed=2", "twice"),
        ("G1:colour=red", "not a setting"),
        ("G1:noise=nan", "from 0 to 1"),
        ("G1:p=2,0", "from 0 to 1"),
        ("G1:p=0.1,0.1,0.1,0.1", "the 3 of the table"),
        ("G1:groups=A", "one group for each block"),
        ("G1:sizes=5,5,5", "3 × 3"),
        ("G1:sizes=0,5", "size must be"),
        ("G1:sizes=999999999999999999999,5", "size must be"),
        ("blocks:sizes=5,5", "give sizes and p"),
        ("blocks:sizes=150000,150000:p=0,0", "300,000 nodes"),
        ("blocks:sizes=100000,100000:p=1,1", "19,999,900,000 edges"),
        pytest.param("blocks:p=0,0:sizes=1" + ",1" * 100_000, "100 blocks", id="many blocks"),
        pytest.param("blocks:p=0,0:sizes=1" + ",1" * 30, "31 blocks.*26", id="many groups"),
        pytest.param("G1:seed=" + "9" * 4000, "seed", id="long seed"),
    ],
)
def test_a_bad_recipe_is_explained(recipe, message):
    assert is_sample(recipe)
    with pytest.raises(FairvizError, match=message) as caught:
        load_sample(recipe)
    assert len(str(caught.value)) < 300


def test_probabilities_must_be_symmetric():
    with pytest.raises(FairvizError, match="symmetric"):
        BlockModel(sizes=(2, 2), probabilities=((0.1, 0.2), (0.3, 0.1)))
