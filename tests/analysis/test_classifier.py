import io
from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from analysis import InputError
from analysis.classifier import evaluation, statistics, training
from analysis.classifier.evaluation import train_and_evaluate
from analysis.classifier.network import Network, features
from analysis.classifier.people import head_count
from analysis.classifier.training import Examples
from analysis.simulator.model import Model, simulate
from analysis.two_signals import portrait
from analysis.two_signals.synthetic import with_pulse

DELAYS_S = (0.12, 0.24, 0.36)


def outline(delay_s, seed):
    rng = np.random.default_rng(seed)
    truth = simulate(Model(duration_s=10, heart_rate_bpm=rng.uniform(62, 80)), seed)
    return portrait(with_pulse(truth, delay_s + rng.normal(0, 0.01), seed)).outline


@pytest.fixture(scope="module")
def examples():
    classes = np.arange(36) % 3
    outlines = [outline(DELAYS_S[each], seed) for seed, each in enumerate(classes)]
    return Examples.of(outlines, classes, np.arange(36))


@pytest.mark.parametrize("count", [2, 3])
def test_classes_that_differ_in_pulse_delay_are_separated(examples, count):
    shares = []
    network, found = train_and_evaluate(examples[examples.classes < count], shares.append)
    assert found.beats_chance
    assert found.auc > 0.95
    assert np.sum(found.confusion, axis=1).tolist() == [12] * count
    new = [outline(delay_s, 100) for delay_s in DELAYS_S[:count]]
    assert network.scores(new).argmax(axis=1).tolist() == list(range(count))
    assert shares == sorted(set(shares))
    assert 0 < shares[0] < shares[-1] < 1


@pytest.mark.parametrize("seed", range(2))
def test_shuffled_labels_do_not_beat_chance(examples, seed):
    shuffled = np.random.default_rng(seed).permutation(36) % 2
    assert not train_and_evaluate(replace(examples, classes=shuffled))[1].beats_chance


def test_knowing_a_person_is_no_skill_and_each_fold_chooses_for_itself(examples, monkeypatch):
    trained_on, tested = {}, []
    person_of = {id(each): person for person, each in enumerate(examples.outlines)}
    scores = Network.scores

    def train(subset, rng):
        network = training.train(subset, rng)
        assert network.k_max == max(map(len, subset.outlines))
        inputs = features(subset.outlines, network.k_max, network.m)
        assert network.mean == pytest.approx(inputs.mean(axis=0))
        trained_on[network] = set(subset.people)
        return network

    def spy(network, outlines):
        tested.append((trained_on[network], {person_of[id(each)] for each in outlines}))
        return scores(network, outlines)

    monkeypatch.setattr(evaluation, "train", train)
    monkeypatch.setattr(Network, "scores", spy)
    classes = np.random.default_rng(5).permutation(36) % 2
    thrice = Examples.of(examples.outlines * 3, np.tile(classes, 3), np.tile(examples.people, 3))
    assert not train_and_evaluate(thrice)[1].beats_chance
    assert all(seen.isdisjoint(new) for seen, new in tested)
    assert set().union(*(new for _, new in tested)) == set(range(36))


@pytest.mark.parametrize("count", [2, 3])
def test_the_stored_arrays_answer_as_scikit_learn_does(examples, count):
    some = examples[examples.classes < count]
    pipeline = training.fit(features(some.outlines, 500, 8), some)
    file = io.BytesIO()
    np.savez(file, allow_pickle=False, **training.as_network(pipeline, 500, 8).to_arrays())
    network = Network.from_arrays(np.load(io.BytesIO(file.getvalue()), allow_pickle=False))
    expected = pipeline.predict_proba(features(examples.outlines, 500, 8))
    assert network.scores(examples.outlines) == pytest.approx(expected, abs=1e-12)


def test_the_auc_is_scikit_learns_and_repeats_of_a_person_do_not_narrow_its_interval():
    classes, people = np.arange(60) % 3, np.arange(60)
    scores = np.random.default_rng(0).dirichlet([1, 1, 1], 60)
    expected = roc_auc_score(classes, scores, multi_class="ovr")
    assert statistics.class_aucs(scores, classes).mean() == pytest.approx(expected)
    once = statistics.auc_interval(scores, classes, people, np.random.default_rng(1))
    repeated = (np.repeat(each, 5, axis=0) for each in (scores, classes, people))
    assert statistics.auc_interval(*repeated, np.random.default_rng(1)) == pytest.approx(once)
    assert once[0] < expected < once[1]


def test_the_p_value_is_the_share_of_labellings_that_do_as_well():
    faultless = (np.array([[0.9, 0.1], [0.8, 0.2], [0.3, 0.7], [0.1, 0.9]]), np.array([0, 0, 1, 1]))
    p_value = statistics.p_value([faultless] * 2, np.random.default_rng(0))
    assert p_value == pytest.approx(1 / 6**2, abs=0.005)


def test_people_are_counted_once_and_too_few_are_refused(examples):
    assert head_count(np.array([0, 0, 0, 1, 0]), np.array([0, 0, 1, 1, 2])).tolist() == [2, 1]
    with pytest.raises(InputError, match="10 people"):
        train_and_evaluate(replace(examples, people=examples.people % 27))
